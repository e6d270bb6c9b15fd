import json
from typing import Any

from django import template

register = template.Library()


@register.filter
def indented_json(value: Any) -> str:
    return json.dumps(value, indent=2, ensure_ascii=False)
