"""Every address that Tally answers, from its URL configuration."""

import re
from typing import NamedTuple

from django.urls import URLResolver, get_resolver
from rest_framework.views import APIView

_SAMPLES = {"uuid": "00000000-0000-4000-8000-000000000000", "int": "1"}
_METHODS = ("get", "post", "put", "patch", "delete")


class Route(NamedTuple):
    path: str  # with a sample for each parameter
    view: object

    @property
    def is_api(self):
        return issubclass(getattr(self.view, "cls", object), APIView)

    @property
    def methods(self):
        """For a plain view, all of them."""
        if not self.is_api:
            return [each.upper() for each in _METHODS]
        actions = getattr(self.view, "actions", None)
        return [each.upper() for each in _METHODS if (each in actions if actions else hasattr(self.view.cls, each))]


def all_routes(patterns=None, prefix="/"):
    """All but the pages of Django's admin."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        path = re.sub(r"\(\?P<\w+>.*?\)", "1", str(each.pattern).strip("^$"))
        path = prefix + re.sub(r"<(?:(\w+):)?\w+>", lambda found: _SAMPLES.get(found[1], "x"), path)
        if not isinstance(each, URLResolver):
            yield Route(path, each.callback)
        elif each.namespace != "admin":
            yield from all_routes(each.url_patterns, path)
