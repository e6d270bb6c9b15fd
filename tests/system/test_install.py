"""Tally installed away from its checkout. The dependencies are this environment's, so nothing is downloaded."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.system.site import Site

pytestmark = pytest.mark.install

CHECKOUT = Path(__file__).parents[2]
OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", *map(str, arguments), *OFFLINE], check=True)


def built_wheel(folder):
    pip("wheel", CHECKOUT, "--wheel-dir", folder)
    return next(folder.glob("tally_assistant-*.whl"))


def git_url(folder):
    return f"git+{CHECKOUT.as_uri()}"


@pytest.mark.parametrize("source", [built_wheel, pytest.param(git_url, marks=pytest.mark.long)])
def test_an_installed_tally_serves_its_page_and_records_an_expense(tmp_path, source):
    target = tmp_path / "installed"
    pip("install", source(tmp_path), "--target", target)

    with Site(tmp_path, [sys.executable, str(target / "bin" / "tally")], PYTHONPATH=str(target)) as site:
        templates = site.run("shell", "-v0", "-c", "from django.conf import settings; print(settings.TEMPLATES)")
        assert str(target / "tally" / "templates") in templates.stdout
        site.serve()
        page = site.request("GET", "/", headers={"Accept-Language": "es"}).text
        token = site.sign_up("ana@example.com")
        site.request("POST", "/chat", token, json={"message": "gasté 15 lucas en el super"})

        assert "Contraseña" in page
        files = re.findall(r'"(/static/[^"]+)"', page + site.request("GET", "/admin/login/").text)
        assert "/static/web/tally.css" in files
        assert all(site.request("GET", path).ok for path in files)
        assert site.amounts(token) == [15000]
