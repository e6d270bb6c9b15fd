import pytest
from django.contrib.auth.models import Group
from django.test import Client

from bot.learning import replays
from bot.llm import prompts
from bot.models import EvaluationCase, Proposal, Replay, VocabularyEntry
from inbox.staff import create_groups
from tests.bot.learning.helpers import correct, replayed
from tests.factories import UserFactory

pytestmark = pytest.mark.usefixtures("quick_scratch")

PROPOSALS = "/admin/bot/proposal/"


@pytest.fixture
def browser(admin):
    (client := Client()).force_login(admin)
    return client


def press(browser, proposal, button, **fields):
    shown = {"text": proposal.text, "meaning": proposal.meaning, "locale": proposal.locale}
    form = {**shown, "replay": Replay.objects.get(proposal=proposal).pk, button: "1", **fields}
    return browser.post(f"{PROPOSALS}{proposal.pk}/change/", form, follow=True).text


def test_a_breaking_change_is_flagged_and_then_rolled_back_in_one_click(ana, admin, browser):
    ana.says("jumbo 9.000 <img src=x>")
    replayed(proposal := correct(admin, category="travel"))

    page = browser.get(f"{PROPOSALS}{proposal.pk}/change/").text
    assert "This change breaks earlier cases." in page
    assert "knows this phrase already: it is filed under Groceries." in page
    assert "&lt;img src=x&gt;" in page
    assert "<img src=x" not in page
    assert "To approve it, acknowledge that" in press(browser, proposal, "_approve")
    assert not VocabularyEntry.objects.exists()
    assert "Approved despite its replay" in press(browser, proposal, "_approve", acknowledged="on")
    assert f"{proposal.pk}/rollback/" in browser.get(PROPOSALS).text

    assert browser.get(f"{PROPOSALS}{proposal.pk}/rollback/").status_code == 405
    assert "Rolled back." in browser.post(f"{PROPOSALS}{proposal.pk}/rollback/", follow=True).text
    assert not VocabularyEntry.objects.exists()


def test_an_edit_is_replayed_before_it_can_be_approved(ana, admin, browser):
    ana.says("zorblax 8.500")
    replayed(proposal := correct(admin, category="pets"))

    assert "yet to finish a replay" in press(browser, proposal, "_approve", text="jumbo")

    replays.run_waiting()
    proposal = Proposal.objects.get()
    assert (proposal.status, proposal.text, len(proposal.replay.broken)) == ("open", "jumbo", 1)


def test_an_admin_can_propose_a_whole_prompt(browser):
    assert prompts.built_in()[:30] in browser.get(f"{PROPOSALS}add/?kind=prompt").text
    browser.post(f"{PROPOSALS}add/?kind=prompt", {"text": "Be brief.\r\nBe kind."})
    replays.run_waiting()
    proposal = Proposal.objects.get()

    assert "This change could not be measured." in browser.get(f"{PROPOSALS}{proposal.pk}/change/").text
    press(browser, proposal, "_approve", text="Be brief.\r\nBe kind.", acknowledged="on")
    assert prompts.current().text == "Be brief.\nBe kind."


@pytest.mark.parametrize(
    ("address", "form", "fault"),
    [
        ("proposal/add/", {"text": "123 !", "meaning": "thing:food"}, "A phrase needs a word."),
        ("proposal/add/", {"text": "zorblax", "meaning": "cues:nope"}, "Select a valid choice."),
        ("proposal/add/?kind=example", {"text": "x", "calls": '[{"name": "nope"}]'}, "No tool is called"),
        ("proposal/add/?kind=example", {"text": "x", "calls": "[1]"}, "Give a list"),
        ("evaluationcase/add/", {"conversation": '{"locale": "fr"}'}, "locale: must be one of"),
    ],
)
def test_a_form_names_its_fault(browser, address, form, fault):
    assert fault in browser.post(f"/admin/bot/{address}", form).text
    assert not Proposal.objects.exists()
    assert not EvaluationCase.objects.exists()


def test_only_admins_come_in(ana, admin):
    ana.says("zorblax 8.500")
    proposal = correct(admin, category="pets")
    create_groups()
    for group, status in (("colaborador", 403), ("admin", 200)):
        (member := UserFactory(is_staff=True)).groups.add(Group.objects.get(name=group))
        (client := Client()).force_login(member)
        for page in ("proposal/", "evaluationcase/", "trialmessage/"):
            assert client.get(f"/admin/bot/{page}").status_code == status
        assert client.post(f"{PROPOSALS}{proposal.pk}/rollback/", follow=True).status_code == status
