"""Tally sends a browser on only to its own pages."""

import re

from django.conf import settings
from django.utils.encoding import iri_to_uri

# Browsers read "//host" and "/\host" as another site, and drop tabs and line breaks before they look.
_OWN_PATH = re.compile(r"/(?!/)[^\\\x00-\x20\x7f]{0,1000}")


def own_path(target: str) -> str | None:
    """The path of a page of this site, given as a path or as its full address. None for anything else."""
    if f"{target}/".startswith(f"{settings.SITE_URL}/"):
        target = target.removeprefix(settings.SITE_URL) or "/"
    return iri_to_uri(target) if _OWN_PATH.fullmatch(target) else None
