"""What the signed-in pages say."""

import html
import re
from urllib.parse import parse_qsl

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from bot.web.app import urls
from finance.models import Entry
from tests.bot.web.pages import MARKUP, opens, reads

PAGES = [f"/{route.pattern}" for route in urls.urlpatterns if route.callback.__module__.split(".")[-1] != "installing"]
LISTS = [path for path in PAGES if "<" not in path]


def found(person, **query):
    return [
        html.unescape(name)
        for name in re.findall(r'class="name".*?<bdi>(.*?)<', opens(person, "/entries", **query).text)
    ]


def fill(person, name):
    """One of everything, all with the same name."""
    person.calls("set_bank_balance", bank_balance_minor=900_000)
    person.calls("update_account", account=name, account_kind="card", closing_day=20, due_day=5, nicknames=[f"{name}2"])
    entry = person.spends(1200, name, description=name, account=name, instalments=3)
    person.calls("update_last_transaction", patch={"description": f"{name} again"})
    person.calls("set_budget", amount_minor=50_000, category=name, rollover=True)
    person.calls("set_budget", amount_minor=500_000)
    person.calls("set_goal", name=name, target_minor=90_000, target_date="2026-12-01")
    person.calls("set_recurring", description=name, amount_minor=4000, day_of_month=20)
    person.calls("set_rule", merchant=name, category=name)
    person.calls("add_instalment_plan", description=name, remaining=4, amount_minor=1000, account=name)
    person.calls(
        "add_or_update_debt", debt={"name": f"{name} loan", "balance_minor": 9000, "minimum_payment_minor": 900}
    )
    person.calls("record_loan", person=f"{name} friend", amount=20)
    person.spends(7, currency="EUR")
    return entry


def test_every_page_opens_empty_and_full_changes_nothing_and_keeps_text_as_text(ana):
    ana.post("/auth/onboarding", {"answers": {}})
    assert {path: opens(ana, path).status_code for path in LISTS} == dict.fromkeys(LISTS, 200)
    fill(ana, MARKUP)
    paths = [*LISTS, f"/entries/{ana.entries()[0]['id']}"]

    with CaptureQueriesContext(connection) as queries:
        pages = {path: opens(ana, path, q=MARKUP, category=MARKUP) for path in paths}

    assert {path: page.status_code for path, page in pages.items()} == dict.fromkeys(paths, 200)
    assert [path for path, page in pages.items() if "<b onclick" in page.text.lower()] == []
    assert sum("&lt;b onclick" in page.text.lower() for page in pages.values()) >= 11
    writes = [each["sql"] for each in queries if each["sql"].startswith(("INSERT", "UPDATE", "DELETE"))]
    assert [sql for sql in writes if "accounts_signin" not in sql and "accounts_user" not in sql] == []


def test_a_stranger_is_sent_to_sign_in_and_sees_nothing_of_another_book(ana, stranger):
    ana.spends(1200, description="secreto")
    stranger.spends(5)

    assert {Client().get(path).url for path in ("/entries", "/goals")} == {
        "/signin?next=%2Fentries",
        "/signin?next=%2Fgoals",
    }
    assert opens(stranger, f"/entries/{ana.entries()[0]['id']}").status_code == 404
    assert not [path for path in LISTS if "secreto" in opens(stranger, path).text.lower()]


class TestHome:
    def test_a_new_user_is_onboarded_unless_they_have_already_begun(self, ana, beto):
        beto.says("tacos 80")

        assert opens(ana, "/").url == "/welcome"
        assert opens(beto, "/").status_code == 200
        ana.post("/auth/onboarding", {"answers": {}})
        assert "Empieza por aquí" in reads(ana, "/")

    def test_what_is_left_of_the_budget_and_how_that_compares_with_an_even_pace(self, maya):
        maya.calls("set_budget", amount_minor=3_100_00)
        maya.calls("set_budget", amount_minor=100_00, period="weekly")
        maya.spends(2000)
        maya.spends(100, type="REFUND")

        said = reads(maya, "/", "left")

        assert "Left to spend $1,200.00 For 14 days, through Mar 31 $85.71 a day" in said
        assert "$100.00 above your budget's pace" in said

    def test_with_no_budget_it_is_what_the_bank_holds_after_bills_until_payday(self, maya):
        maya.spends(30, posted_at="2026-02-10")
        maya.spends(900, posted_at="2026-02-25")
        maya.spends(50)
        maya.calls("set_bank_balance", bank_balance_minor=1000_00)
        maya.calls("set_preferences", payday=25)
        maya.calls("set_recurring", description="gym", amount_minor=300_00, day_of_month=24)
        maya.calls("set_recurring", description="rent", amount_minor=900_00, day_of_month=26)

        said = reads(maya, "/", "left")

        assert "Left to spend $700.00 For 7 days, through Mar 24 $100.00 a day" in said
        assert "$20.00 more than by this day last month" in said
        assert "Lowest: -$1,400.00, on Apr 26" in reads(maya, "/", "forecast")

    def test_being_over_is_said_and_an_amount_with_no_rate_is_listed_apart(self, maya):
        maya.calls("set_budget", amount_minor=100_00)
        maya.spends(130)
        maya.spends(7, currency="EUR")

        assert "Over your budget by $30.00" in reads(maya, "/", "left")
        assert "Spent this month $130.00 + €7.00" in reads(maya, "/", "left")

    def test_each_category_links_to_the_entries_that_it_adds_up(self, maya):
        maya.calls("add_category", name="Coffee", parent="Food")
        for amount, category, day in ((4, "Coffee", "03-02"), (20, "food", "03-03"), (9, "food", "02-03")):
            maya.spends(amount, category, posted_at=f"2026-{day}")

        link = html.unescape(re.search(r'href="(/entries\?category=Food[^"]+)"', opens(maya, "/").text)[1])

        assert "Food $24.00" in reads(maya, "/", "categories")
        assert "2 entries Spending $24.00" in reads(maya, link)

    def test_a_cards_bill_links_to_the_card_and_not_to_a_bank_of_the_same_name(self, maya):
        maya.spends(10, description="debit", account="Harbor", account_kind="bank")
        maya.spends(20, description="credit", account="Harbor", account_kind="card")

        query = re.search(r'id="bills".*?href="/entries\?(.*?)"', opens(maya, "/").text, re.DOTALL)[1]

        assert found(maya, **dict(parse_qsl(html.unescape(query)))) == ["Credit"]


class TestEntries:
    def test_search_is_by_word_amount_tag_or_category_in_any_case(self, ana):
        ana.spends(4500, "transport", description="Úber al centro")
        ana.spends(12_990, "health", description="farmacia", tags=["viaje"])

        searches = {"UBER cen": "Úber al centro", "$12.990": "Farmacia", "#viaje": "Farmacia", "salud": "Farmacia"}
        assert {words: found(ana, q=words) for words in searches} == {words: [name] for words, name in searches.items()}
        assert found(ana, q="uber 12990") == found(ana, q="%") == found(ana, q="\x00") == []

    @pytest.mark.parametrize("query", [{"month": "marzo"}, {"category": "zzz"}, {"period": "week", "month": "2026-01"}])
    def test_a_filter_that_cannot_hold_shows_nothing_and_says_so(self, maya, query):
        maya.spends(5)

        assert "One of these filters" in reads(maya, "/entries", **query)

    def test_a_longer_book_takes_no_more_queries(self, maya):
        def count():
            with CaptureQueriesContext(connection) as queries:
                assert [opens(maya, path).status_code for path in ("/", "/entries", "/history")] == [200] * 3
            return len(queries)

        maya.spends(5)
        few, template = count(), Entry.objects.values().get()
        Entry.objects.bulk_create(Entry(**template | {"id": None}) for _ in range(120))

        assert count() == few
        assert len(found(maya, page=3)) == 21

    def test_the_history_says_what_changed_and_offers_to_undo_only_what_stands(self, maya):
        maya.says("lunch 12")
        maya.says("no, it was 15")
        assert "Changed: Lunch , $15.00 Amount: $12.00 → $15.00" in reads(maya, "/history")

        maya.says("undo")
        assert len(re.findall(r"\bUndo\b", reads(maya, "/history"))) == 1


def test_net_worth_is_the_same_on_the_page_as_in_a_chat_with_cash_that_was_never_stated(maya):
    maya.calls("set_bank_balance", bank_balance_minor=100_000)
    maya.calls("register_transaction", type="TRANSFER", amount=200, to_account_kind="cash")

    page = reads(maya, "/accounts")
    assert "Net worth $1,000.00" in page
    assert "$200.00, counting from zero" in page
    assert maya.calls("get_net_worth")["total_minor"] == 100_000


def test_only_the_books_owner_is_offered_to_remove_a_member(maya, beto):
    beto.post("/api/books", {"code": maya.calls("invite_to_book")["code"]})

    offered = [re.findall(r'DELETE /api/books/\d+/members/(\d+)"', opens(each, "/book").text) for each in (maya, beto)]
    assert offered == [[str(beto.user.pk)], []]


class TestDebts:
    def test_one_that_was_overpaid_is_not_shown_as_owed_and_offsets_no_other(self, maya):
        for name, minor in (("Car", 100_00), ("Sofa", 40_00), ("Tuition", 500_00)):
            maya.calls("add_or_update_debt", debt={"name": name, "balance_minor": minor})
        maya.calls("pay_debt", name="Car", amount=130)
        maya.calls("pay_debt", name="Sofa", amount=40)

        said = reads(maya, "/debts")

        assert "You owe $500.00 Car Loan $30.00 In your favour Sofa Loan Paid off Tuition" in said

    @pytest.mark.parametrize(("extra", "months"), [("", 6), ("50.000", 4), ("$ 50000", 4), ("mucho", 6), ("-1", 6)])
    def test_the_extra_payment_is_read_as_people_write_it(self, ana, extra, months):
        terms = {"name": "Auto", "balance_minor": 600_000, "minimum_payment_minor": 100_000}
        ana.calls("add_or_update_debt", debt=terms)

        said = opens(ana, "/debts", extra=extra).text

        assert f"{months} meses" in said
        assert ('role="alert">Escribe el monto' in said) == (extra in ("mucho", "-1"))


def test_signing_in_leads_back_to_the_same_search(db):
    assert Client().get("/entries?q=pan").url == "/signin?next=%2Fentries%3Fq%3Dpan"


def test_it_can_be_installed(db):
    manifest = Client().get("/manifest.webmanifest").json()
    worker = Client().get("/service-worker.js")

    assert (manifest["display"], worker["Content-Type"]) == ("standalone", "text/javascript")
    addresses = [*(icon["src"] for icon in manifest["icons"]), re.search('"(.+)"', worker.text)[1], "/offline"]
    assert {Client().get(address).status_code for address in addresses} == {200}


def test_the_assistants_tabs_leave_out_a_service_that_is_not_set_up(ana, settings):
    def tabs():
        return re.findall(r'href="(/\w+)"', opens(ana, "/memory").text.split("page-tabs")[1].split("</nav>")[0])

    assert tabs() == ["/reminders", "/pulse", "/calendar", "/contacts", "/collections", "/memory"]
    settings.BRAVE_API_KEY, settings.BRAVE_API_BASE = "key", "http://127.0.0.1:9"
    assert tabs()[-1] == "/searches"
    assert "page-tabs" not in opens(ana, "/goals").text
