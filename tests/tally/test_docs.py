import re
from importlib import import_module
from io import StringIO
from operator import attrgetter
from textwrap import dedent
from uuid import uuid4

from django.core.management import call_command
from django.urls import is_valid_path

from bot.tools.registry import get_tool
from tests.environment import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SOURCE_FOLDERS = ("accounts", "bot", "docs", "finance", "inbox", "tally", "templates", "tests")


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)


def links(page):
    """The file and the anchor of each link that stays in the repository."""
    for address in re.findall(r'(?:\]\(|src="|srcset=")(?!https?:)([^)"]+)', prose(page)):
        path, _, anchor = address.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = [
        f"{page.relative_to(ROOT)}: {target.name}#{anchor}"
        for page in PAGES
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]

    assert broken == []


def test_the_readme_leads_to_every_page():
    assert set(PAGES[1:]) - {target for target, _ in links(PAGES[0])} == set()


def test_every_source_path_that_a_page_names_exists():
    named = re.compile(rf"(?<![\w/.-])(?:{'|'.join(SOURCE_FOLDERS)})/[\w/.@-]*[\w/]")
    missing = [
        f"{page.relative_to(ROOT)}: {path}"
        for page in PAGES
        for path in named.findall(page.read_text())
        if not (ROOT / path).exists()
    ]

    assert missing == []


def test_every_route_that_a_page_names_exists():
    named = re.compile(r"`(?:[A-Z]+ )?(/(?:api|auth|chat)/[\w/<>-]+)[`?]")
    missing = [
        f"{page.relative_to(ROOT)}: {route}"
        for page in PAGES
        for route in named.findall(prose(page))
        if not any(is_valid_path(re.sub(r"<\w+>", sample, route)) for sample in ("1", str(uuid4())))
    ]

    assert missing == []


def test_the_recipes_tool_works(ana, own_tools):
    exec(dedent(re.search(r"```python\n(.*?)```", (ROOT / "docs" / "architecture.md").read_text(), re.DOTALL)[1]), {})
    ana.spends(1200)
    ana.spends(4500)
    ana.calls("undo_last_change")

    assert ana.calls("get_entry_count") == {"count": 1}


def test_the_python_names_that_a_release_promises_exist():
    promises = (ROOT / "docs" / "architecture.md").read_text().partition("## What a release promises")[2]
    rows = re.findall(r"^\| `(bot[\w.]+)` \| ([^|]+)", promises, re.MULTILINE)

    assert rows
    for module, cell in rows:
        for name in re.findall(r"`([\w.]+)`", cell):
            assert attrgetter(name)(import_module(module))


def test_the_page_of_tools_is_current():
    call_command("tools", stdout=(page := StringIO()))

    assert (ROOT / "docs" / "tools.md").read_text() == page.getvalue(), "run `tally tools > docs/tools.md`"


def test_every_setting_is_documented():
    read = re.findall(r'env\.\w+\(\s*"([A-Z_]+)"', (ROOT / "tally" / "settings.py").read_text())

    assert "DATABASE_URL" in read
    assert [name for name in read if f"`{name}`" not in (ROOT / "docs" / "operating.md").read_text()] == []


def test_the_readmes_conversation_is_real(ana, clock):
    lines = re.search(r"```\n(you .*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    for turn in lines.split("you    ")[1:]:
        said, _, reply = turn.partition("\nTally  ")
        assert ana.says(said).splitlines() == [line.strip() for line in reply.splitlines()]


def needs_a_service(tool):
    return tool.category == "markets" or not tool.is_set_up()


def test_every_example_in_the_manual_is_understood(ana, settings):
    settings.RATE_LIMITS = False
    rows = [line for line in (ROOT / "docs" / "using.md").read_text().splitlines() if line.startswith("|")]
    for example in re.findall("`(.+?)`", "".join(rows)):
        reply = ana.says(example)
        assert ana.last["tools"] not in ([], ["unknown"]), example
        if not needs_a_service(get_tool(ana.last["tools"][0])):
            assert not ana.last["awaiting_input"], (example, reply)
            assert not ana.user.tool_runs.last().error_code, (example, reply)
