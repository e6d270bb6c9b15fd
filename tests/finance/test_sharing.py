import pytest

from bot.models import OutboundMessage
from tests.factories import UserFactory
from tests.people import Person


@pytest.fixture
def pedro(ana):
    """Ana's partner, who had a book of his own and has joined hers."""
    pedro = Person(UserFactory(nickname="Pedro"))
    pedro.spends(111, description="private")
    assert pedro.confirms("join_book", code=ana.calls("invite_to_book")["code"].lower())["ok"]
    return pedro


def test_an_invitation_works_once_and_for_a_week(ana, beto, maya, clock):
    used, late = (ana.calls("invite_to_book")["code"] for _ in range(2))
    assert beto.post("/api/books", {"code": used}).status_code == 201
    assert maya.post("/api/books", {"code": used}).status_code == 404

    clock.shift(8 * 86400)
    assert Person(maya.user).post("/api/books", {"code": late}).status_code == 404


def test_members_see_the_same_entries_each_with_its_author_and_not_each_others_past(ana, pedro):
    ana.spends(1000)
    pedro.spends(2000)

    assert ana.ledger() == pedro.ledger() == ["-1000 food", "-2000 food"]
    groups = ana.calls("get_totals", group_by="author")["groups"]
    assert [(group["name"], group["total_minor"]) for group in groups] == [("Pedro", 2000), ("Ana", 1000)]


def test_last_and_undo_are_each_authors_own(ana, pedro):
    ana.says("uber 4500")
    pedro.says("pan 1200")
    pedro.calls("set_budget", amount_minor=5)
    assert ana.calls("undo_last_change", thread_id=f"web:{ana.user.pk}")["undone"][0]["transaction"]["amount"] == "4500"

    assert (
        ana.is_refused("undo_last_change")["code"] == ana.is_refused("delete_last_transaction")["code"] == "NOT_FOUND"
    )
    assert (ana.ledger(), len(ana.rows("budgets"))) == (["-1200 groceries"], 1)


def test_leaving_takes_ones_own_entries_home_and_leaves_the_balances_true(ana, pedro):
    ana.calls("set_bank_balance", bank_balance_minor=100_000)
    ana.spends(1000)
    pedro.spends(2000, "Taller", account="Visa", account_kind="card")
    pedro.calls("update_last_transaction", patch={"account": "Cuenta Principal"})
    pedro.calls("split_bill", amount=9000, description="cena", owed_by=["Cata", "Nacho"])
    pedro.calls("set_recurring", description="Gimnasio", amount_minor=5)
    old_batch = pedro.user.entry_changes.get(kind="updated").batch.hex

    assert pedro.confirms("leave_book")["data"]["moved"] == 3

    assert pedro.ledger() == ["-111 food", "-2000 Taller", "-3000 food", "6000 Otras Personas"]
    assert (pedro.balances()["Cata"], ana.balances()["Cata"]) == (0, 3000)
    assert (ana.ledger(), ana.balances()["Cuenta Principal"], ana.rows("recurring")) == (["-1000 food"], 88_000, [])
    assert pedro.is_refused("undo_last_change", batch_id=old_batch)["code"] == "NOT_FOUND"
    assert pedro.client.get(f"/api/transactions/{ana.entries()[0]['id']}").status_code == 404


def test_a_shared_card_that_was_paid_off_stays_so_and_the_home_bank_is_untouched(ana):
    pedro = Person(UserFactory())
    pedro.calls("set_bank_balance", bank_balance_minor=500_000)
    pedro.post("/api/books", {"code": ana.calls("invite_to_book")["code"]})
    pedro.spends(200_000, account="Visa")
    pedro.spends(100_000)
    ana.calls("pay_debt", amount=200_000)
    pedro.confirms("leave_book")

    assert (ana.balances()["Visa"], pedro.balances()) == (0, {"Cuenta Principal": 500_000, "Visa": 0})


def test_whoever_began_the_book_can_leave_it_too_but_not_its_last_member(ana, pedro):
    ana.spends(1000)
    assert ana.confirms("leave_book")["ok"]

    assert (ana.ledger(), pedro.ledger()) == (["-1000 food"], [])
    assert ana.confirms("leave_book")["error"]["code"] == "CONFLICT"


def test_the_last_member_of_a_joined_book_goes_home_when_they_leave(ana, pedro):
    pedro.spends(2000)
    ana.confirms("leave_book")

    assert pedro.confirms("leave_book")["ok"]
    assert pedro.ledger() == ["-111 food", "-2000 food"]


def test_entries_are_revalued_in_a_home_book_of_another_currency(ana, maya):
    maya.post("/api/books", {"code": ana.calls("invite_to_book")["code"]})
    maya.spends(9000)
    maya.calls("set_exchange_rate", currency="USD", rate=900)
    maya.client.delete(f"/api/books/{ana.book.pk}")

    assert [(each["amount"], each["currency"], each["value_minor"]) for each in maya.entries()] == [
        ("9000", "CLP", 1000)
    ]


def remove(person, member):
    return person.client.delete(f"/api/books/{person.book.pk}/members/{member.user.pk}")


def test_the_owner_removes_a_member_as_if_they_had_left(ana, pedro, beto):
    ana.calls("set_bank_balance", bank_balance_minor=100_000)
    ana.spends(1000)
    pedro.spends(2000)
    code = pedro.calls("invite_to_book")["code"]

    assert remove(ana, pedro).status_code == 204

    assert (ana.ledger(), ana.balances()["Cuenta Principal"]) == (["-1000 food"], 97_000)
    assert pedro.ledger() == ["-111 food", "-2000 food"]
    assert beto.post("/api/books", {"code": code}).status_code == 404
    assert ana.is_refused("undo_last_change")["details"]["reason"] == "not_undoable"


def test_a_removed_member_is_told_and_no_open_invitation_lets_them_back(ana, pedro):
    code = ana.calls("invite_to_book")["code"]

    remove(ana, pedro)

    [notice] = OutboundMessage.objects.filter(inbound=None)
    assert notice.conversation_id == f"web:{pedro.user.pk}"
    assert notice.text.startswith("Ana te quitó del libro compartido.")
    assert pedro.post("/api/books", {"code": code}).status_code == 404


def test_any_member_cancels_every_invitation_of_their_own_book(ana, pedro, beto, maya):
    cancelled, others = (each.calls("invite_to_book")["code"] for each in (ana, maya))

    assert maya.client.delete(f"/api/books/{ana.book.pk}/invitations").status_code == 404
    assert pedro.client.delete(f"/api/books/{ana.book.pk}/invitations").status_code == 204

    assert [beto.post("/api/books", {"code": code}).status_code for code in (cancelled, others)] == [404, 201]


def test_only_the_owner_removes_and_only_another_member(ana, pedro, beto):
    assert [remove(*pair).status_code for pair in ((pedro, ana), (ana, ana), (ana, beto))] == [403, 400, 404]
    assert [member["is_owner"] for member in pedro.rows("books")[0]["members"]] == [True, False]


def test_the_owner_is_whoever_has_been_in_the_book_longest(ana, pedro, clock):
    ana.confirms("leave_book")
    clock.shift(60)
    ana.post("/api/books", {"code": pedro.calls("invite_to_book")["code"]})

    assert [remove(*pair).status_code for pair in ((ana, pedro), (pedro, ana))] == [403, 204]
