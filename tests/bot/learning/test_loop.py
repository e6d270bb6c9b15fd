import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.errors import Conflict
from bot.learning import changes, evaluation, freshness, loop, replays, scratch
from bot.llm import prompts
from bot.models import EvaluationCase, ModelExample, Proposal, Replay
from inbox import feedback
from inbox.models import ChatSession, Feedback
from tests.bot.learning.helpers import approve, correct, entry, last_reply, replayed, review
from tests.factories import UserFactory
from tests.people import Person

pytestmark = pytest.mark.usefixtures("quick_scratch")


def test_a_correction_reaches_others_once_approved_and_until_rolled_back(ana, beto, admin):
    other = Person(UserFactory(locale="es-CL"))
    ana.says("zorblax 8.500")
    proposal = correct(admin, category="pets")
    other.says("zorblax 1000")

    replay = replayed(proposal)
    assert (len(replay.fixed), replay.broken, replay.right_before, replay.right_after) == (1, [], 3, 4)
    loop.approve(proposal, admin, replay_id=replay.pk)
    other.says("ayer gasté 2000 en Zorblax")
    other.calls("register_transaction", amount="3000", description="zorblax")
    beto.says("zorblax 50")
    changes.roll_back(proposal, admin)
    other.says("zorblax 4000")

    assert other.ledger() == ["-1000 other", "-2000 pets", "-3000 pets", "-4000 other"]
    assert beto.ledger() == ["-50.00 other"]
    assert ana.ledger() == ["-8500 other"]


def test_approved_words_cost_a_turn_no_query(ana, admin):
    def queries():
        ana.says("pan 1000")
        with CaptureQueriesContext(connection) as captured:
            ana.says("leche 1200")
        return len(captured)

    ana.says("zorblax 8.500")
    proposal, before = correct(admin, category="pets"), queries()
    changes.apply(proposal, admin)

    assert queries() == before


@pytest.mark.parametrize(
    ("said", "right", "phrase", "meaning"),
    [
        ("con Pedro en el Rincón de la Tula 9.000", {"category": "Comida"}, "rincón de la tula", "thing:food"),
        ("chirimbolos en Quelpo 9.000", {"category": "health"}, "quelpo", "thing:health"),
        ("pizza 8 morlacones", {"amount": "8000"}, "morlacones", "scale:1000"),
        ("pizza 8000 trasantier", {"posted_at": "2026-03-15"}, "trasantier", "days_ago:3"),
        ("jumbo 9.000", {"category": "travel"}, "jumbo", "thing:travel"),
    ],
)
def test_the_word_at_fault_is_found(ana, admin, said, right, phrase, meaning):
    ana.says(said)

    proposal = correct(admin, **right)

    assert (proposal.kind, proposal.text, proposal.meaning) == ("vocabulary", phrase, meaning)


def test_a_change_that_breaks_a_case_needs_an_acknowledgement(ana, admin):
    ana.says("jumbo 9.000")
    proposal = correct(admin, category="travel")

    replay = replayed(proposal)
    assert [each["after"]["case_id"] for each in replay.broken] == ["starter-cl-02"]
    with pytest.raises(Conflict, match="breaks earlier cases"):
        loop.approve(proposal, admin, replay_id=replay.pk)
    loop.approve(proposal, admin, replay_id=replay.pk, acknowledged=True)

    assert "Viajes" in ana.says("jumbo 1000")


def test_a_change_that_undoes_an_earlier_correction_is_flagged(ana, admin):
    ana.says("zorblax 8.500")
    approve(correct(admin, category="pets"), admin)
    ana.says("zorblax 700")

    replay = replayed(correct(admin, category="food"))

    assert (len(replay.fixed), len(replay.broken)) == (1, 1)
    assert replay.broken[0]["after"]["faults"] == ["category food, expected pets"]


def test_only_a_finished_and_fresh_replay_lets_a_change_through(ana, admin):
    ana.says("zorblax 8.500")
    proposal = correct(admin, category="pets")
    with pytest.raises(Conflict, match="finish a replay"):
        loop.approve(proposal, admin, replay_id=proposal.replay.pk, acknowledged=True)
    seen = replayed(proposal)

    ana.says("quelpo 300")
    changes.apply(correct(admin, category="food"), admin)
    assert freshness.is_fresh(seen)
    ana.says("zorblax 300")
    review(admin, "good")
    with pytest.raises(Conflict, match="changed since"):
        loop.approve(proposal, admin, replay_id=seen.pk, acknowledged=True)

    seen = replayed(proposal)
    Proposal.objects.update(text="jumbo")
    with pytest.raises(Conflict, match="changed since"):
        loop.approve(proposal, admin, replay_id=seen.pk, acknowledged=True)


def test_a_case_and_its_example_hold_no_personal_detail(ana, admin):
    ana.says("Ana Prueba, rut 12.345.678-5, +56 9 8765 4321, ana@example.com: lo de Camila Rojas quedó en 7.000")

    proposal = review(admin, right_calls=entry(amount="3500", category="gifts", description="Camila Rojas"))

    kept = json.dumps([EvaluationCase.objects.get().conversation, proposal.text, proposal.calls])
    assert proposal.kind == "example"
    assert [each for each in ("Ana", "Prueba", "345", "8765", "ana@", "Camila", "Rojas") if each in kept] == []
    assert "7.000" in proposal.text


def test_with_no_model_an_example_is_unmeasured_and_says_so(ana, admin):
    ana.says("pan 1000")
    proposal = review(admin, right_calls=entry(amount="1234", category="groceries"))

    replay = replayed(proposal)
    assert (replay.status, replay.remark[:27]) == ("unmeasured", "No language model is set up")
    with pytest.raises(Conflict, match="could not be measured"):
        loop.approve(proposal, admin, replay_id=replay.pk)
    approve(proposal, admin, acknowledged=True)
    assert [each.text for each in prompts.examples_like("pan 1000", "es-CL")] == ["pan 1000"]
    changes.roll_back(proposal, admin)
    assert not ModelExample.objects.exists()


def test_additions_to_the_prompt_roll_back_in_any_order(ana, admin):
    proposals = []
    for said, better in (("hola", "¡Buenas, Ana!"), ("gracias", "De nada.")):
        ana.says(said)
        approve(proposal := review(admin, better_reply=better), admin, acknowledged=True)
        proposals.append(proposal)
    assert "¡Buenas, Fulano!" in prompts.current().text

    changes.roll_back(proposals[0], admin)
    assert ("Buenas" in prompts.current().text, "De nada" in prompts.current().text) == (False, True)
    changes.roll_back(proposals[1], admin)
    assert prompts.current().text.strip() == prompts.built_in().strip()


def test_a_rollback_does_not_bring_back_what_was_rolled_back_before(ana, admin):
    first, second = (Proposal.objects.create(kind="guidance", text=text) for text in ("Be brief.", "Be kind."))
    changes.apply(first, admin)
    changes.apply(second, admin)

    changes.roll_back(second, admin)
    changes.roll_back(first, admin)

    assert prompts.current().text == prompts.built_in()


def test_an_answer_to_a_question_keeps_the_question(ana, admin):
    ana.says("pan 900")
    ana.says("gasté 5.000")
    ana.says("en zorblax")
    correct(admin, category="pets")

    assert [turn.say for turn in evaluation.evaluation_set(with_model=False)[-1].turns] == ["gasté 5.000", "en zorblax"]


def test_second_thoughts_replace_the_case_and_the_proposal(ana, admin):
    ana.says("zorblax 8.500")
    correct(admin, category="pets")
    correct(admin, category="health")
    review(UserFactory(), "good")
    ana.says("zorblax 200")
    correct(admin, category="health")

    assert [(each.meaning, each.cases.count()) for each in Proposal.objects.all()] == [("thing:health", 2)]


def test_a_users_own_category_is_taught_to_nobody(ana, admin):
    ana.says("zorblax 8.500")

    assert correct(admin, category="Cosas De Rocky") is None
    assert "Rocky" not in json.dumps(list(EvaluationCase.objects.values_list("conversation")))


def test_thumbs_and_buttons_teach_nothing(ana, admin):
    ana.says("zorblax 8.500")
    feedback.thumb(last_reply(), ana.user, "bad")
    assert loop.learn_from(Feedback.objects.get()) is None
    ana.presses("Deshacer")

    assert review(admin, right_calls=[]) is None
    assert not EvaluationCase.objects.exists()


def test_whatsapp_teaches_the_model_nothing(ana, admin):
    ana.says("pan 1000")
    ChatSession.objects.update(channel="whatsapp")

    assert review(admin, right_calls=entry(amount="1234")) is None
    assert review(admin, better_reply="Listo.") is None


def test_someone_who_opts_out_takes_their_cases_along(ana, admin):
    ana.says("zorblax 8.500")
    correct(admin, category="pets")
    assert evaluation.stored_cases().count() == 1

    ana.says("no uses mis chats para entrenar")
    ana.says("quelpo 300")

    assert correct(admin, category="pets") is None
    assert evaluation.stored_cases().count() == 0


def test_a_replay_that_fails_says_why_and_one_whose_worker_died_is_run_again(ana, admin, clock, monkeypatch):
    ana.says("zorblax 8.500")
    proposal = correct(admin, category="pets")
    Replay.objects.update(status="running")
    replays.run_waiting()
    assert Replay.objects.get().status == "running"
    clock.shift(61)
    replays.run_waiting()
    assert Replay.objects.get().status == "done"

    def fail(*arguments, **options):
        raise scratch.ScratchFailed("The disk is full.")

    monkeypatch.setattr(scratch, "run", fail)
    replay = replayed(proposal)
    assert (replay.status, replay.remark) == ("failed", "The disk is full.")
