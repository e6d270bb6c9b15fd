"""Opens a signed-in page, and reads its words."""

import html
import re

from django.test import Client
from django.utils.html import strip_tags

from accounts import sign_ins

MARKUP = "<b onclick=x>\"'Zq"


def opens(person, path, **query):
    browser = Client(headers={"Accept": "text/html"})
    browser.cookies["access_token"] = sign_ins.open_sign_in(person.user).access
    return browser.get(path, query)


def reads(person, path, part="main", **query):
    response = opens(person, path, **query)
    assert response.status_code == 200
    tag = "main" if part == "main" else "section"
    inside = re.search(rf'<{tag} id="{part}".*?</{tag}>', response.text, re.DOTALL)[0]
    without_forms = re.sub(r"<(dialog|template|form).*?</\1>", "", inside, flags=re.DOTALL)
    return " ".join(html.unescape(strip_tags(without_forms.replace("<", " <"))).split())
