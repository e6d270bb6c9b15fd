from io import StringIO

from django.core.management import call_command

from accounts.models import User
from bot.models import EvaluationCase, OutboundMessage, Proposal, VocabularyEntry
from finance.models import Book, Entry
from inbox.models import ChatSession, ModelCall
from tally import startup
from tests.bot.learning.conftest import quick_scratch  # noqa: F401


def test_the_demo_fills_every_page_and_leaves_real_data_alone(ana, telegram, quick_scratch, monkeypatch):  # noqa: F811
    monkeypatch.setattr(startup, "migrate", lambda: None)
    ana.says("pan 900")

    for days in (0, 1):
        call_command("demo", days=days, stdout=StringIO())

    samples, sessions = User.objects.exclude(pk=ana.user.pk), ChatSession.objects.exclude(user=ana.user)
    assert not any(user.has_usable_password() or user.is_staff or "(demo)" not in user.full_name for user in samples)
    assert [session.tags for session in sessions] == [["demo"]] * 8
    assert {session.channel for session in sessions} == {"web", "telegram", "whatsapp"}
    assert {"error", "thumbs-down", "repeated"} <= {tag for session in sessions for tag in session.all_tags}
    assert sorted(Proposal.objects.values_list("kind", "replay__status")) == [
        ("example", "unmeasured"),
        ("guidance", "unmeasured"),
        ("vocabulary", "done"),
        ("vocabulary", "done"),
    ]
    assert ModelCall.objects.exists()
    assert not any([VocabularyEntry.objects.all(), OutboundMessage.objects.filter(status="pending"), telegram.calls])

    call_command("demo", remove=True, stdout=StringIO())

    assert [model.objects.count() for model in (User, Book, Entry, ChatSession)] == [1] * 4
    assert not any(model.objects.exists() for model in (Proposal, EvaluationCase, ModelCall))
