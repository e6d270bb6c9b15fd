"""Balances, cards, instalments, debts and people."""

from hypothesis import given
from hypothesis import strategies as st

from finance.money import Money


def transfer(person, amount, **ends):
    return person.calls("register_transaction", type="TRANSFER", amount=amount, **ends)


class TestAccounts:
    def test_the_bank_balance_as_stated_and_now(self, ana):
        ana.calls("set_bank_balance", bank_balance_minor=100_000, as_of_iso="2026-03-10")
        ana.spends(1_000, posted_at="2026-03-09")
        ana.spends(2_000)
        transfer(ana, 30_000, to_account_kind="cash")

        data = ana.calls("get_bank_balance")
        assert (data["bank_balance_minor"], data["as_of_iso"], data["current_minor"]) == (100_000, "2026-03-10", 68_000)

    def test_reconciling_says_how_far_off_it_was_and_makes_no_entry(self, ana):
        assert ana.calls("set_account_balance", balance_minor=50_000)["difference_minor"] is None
        ana.spends(8_000)

        assert ana.calls("set_account_balance", balance_minor=40_000)["difference_minor"] == -2_000
        assert (ana.balances(), len(ana.ledger())) == ({"Cuenta Principal": 40_000}, 1)

    def test_the_first_named_bank_is_the_one_in_use_unless_it_holds_savings(self, ana):
        for name in ("Ahorro Estado", "Santander", "BCI"):
            ana.calls("set_account_balance", account=name, account_kind="bank", balance_minor=10_000)
        ana.spends(1_000)

        assert ana.balances() == {"Santander": 9_000, "Ahorro Estado": 10_000, "BCI": 10_000}

    def test_nicknames_and_the_default(self, ana):
        ana.calls("update_account", account="Banco de Chile", nicknames=["la azul"])
        ana.calls("update_account", account_kind="cash", make_default=True)

        assert [ana.spends(1, account="La Azul")["account"], ana.spends(1)["account"]] == ["Banco de Chile", "Efectivo"]

    def test_removing_an_account_keeps_its_transfers_in_the_others(self, ana):
        ana.calls("set_bank_balance", bank_balance_minor=100_000)
        transfer(ana, 30_000, to_account="Ahorro")
        ana.calls("remove_account", account="Ahorro")

        assert (ana.balances(), ana.ledger()) == ({"Cuenta Principal": 70_000}, ["30000 Ahorro"])

    def test_merging_adds_the_balances_and_can_be_undone(self, ana):
        ana.calls("set_bank_balance", bank_balance_minor=100_000)
        ana.calls("set_account_balance", account="Vieja", balance_minor=50_000)
        ana.spends(1_000, account="Vieja")
        ana.spends(200, account="Vieja", posted_at="2026-03-30")
        transfer(ana, 30_000, to_account="Vieja")
        before = ana.balances(), ana.entries()

        ana.calls("merge_accounts", account="Vieja", into="Cuenta Principal")
        assert (ana.balances(), ana.ledger()) == ({"Cuenta Principal": 148_800}, ["-1000 food", "-200 food"])
        assert ana.calls("get_balances", account="vieja")["total_minor"] == 148_800

        ana.calls("undo_last_change")
        assert (ana.balances(), ana.entries()) == before

    def test_an_account_taken_for_a_bank_becomes_a_card_when_it_is_given_a_closing_day(self, ana):
        ana.spends(1_000, account="Falabella")
        ana.spends(1_000, account="Visa Santander")
        ana.calls("update_account", account="Falabella", closing_day=20)
        ana.calls("set_account_balance", account="Santander", balance_minor=5_000)

        kinds = [(each["name"], each["kind"], each["balance_minor"]) for each in ana.rows("accounts")]
        assert kinds == [
            ("Santander", "bank", 5_000),
            ("Falabella", "card", -1_000),
            ("Visa Santander", "card", -1_000),
        ]

    def test_an_account_that_has_been_used_is_not_undone(self, ana):
        made = ana.post("/api/accounts", {"name": "Nueva"})
        ana.spends(1, account="Nueva")

        assert ana.is_refused("undo_last_change", batch_id=made["X-Batch-ID"])["code"] == "CONFLICT"

    def test_net_worth(self, ana):
        ana.calls("set_bank_balance", bank_balance_minor=100_000)
        ana.calls("record_loan", person="Cata", amount=10_000)
        ana.spends(30_000, account_kind="card")

        data = ana.calls("get_net_worth")
        assert (data["assets_minor"], data["liabilities_minor"], data["total_minor"]) == (100_000, 30_000, 70_000)

    def test_an_overpaid_debt_pays_none_of_the_others(self, ana):
        for name in ("Auto", "Casa"):
            ana.calls("add_or_update_debt", debt={"name": name, "balance_minor": 1000})
        ana.calls("pay_debt", name="Auto", amount=1500)

        assert ana.calls("get_debts")["total_minor"] == 1000

    def test_foreign_money_borrowed_is_not_owed_to_the_user(self, ana):
        ana.calls("record_loan", person="Cata", amount=50, currency="USD", direction="borrowed")
        ana.calls("record_loan", person="Nacho", amount=80, currency="USD")

        assert ana.calls("get_people")["unconverted"] == [{"amount_minor": 8000, "currency": "USD"}]

    def test_merging_keeps_all_of_a_debts_terms(self, ana):
        terms = {"priority": "HIGH", "do_not_accelerate": True, "minimum_payment_minor": 5}
        ana.calls("add_or_update_debt", debt={"name": "Crédito", "balance_minor": 1000, **terms})
        ana.spends(1, account="Visa")
        ana.calls("merge_accounts", account="Crédito", into="Visa")

        assert terms.items() <= ana.rows("debts")[0].items()

    def test_merging_cannot_make_a_loan_the_default(self, ana):
        ana.calls("update_account", account="Visa", make_default=True)
        ana.calls("add_or_update_debt", debt={"name": "Crédito", "balance_minor": 1000})

        assert ana.is_refused("merge_accounts", account="Visa", into="Crédito")["details"]["field"] == "into"


class TestCards:
    @staticmethod
    def bill(person, day, **which):
        bill = person.on(day).calls("get_card_bill", **which)["cards"][0]["bill"]
        return bill["due_on"], bill["amount_minor"]

    def test_the_bill_is_the_purchases_through_the_close_less_payments(self, ana):
        ana.calls("update_account", account="Visa", closing_day=17, due_day=7)
        for amount, day in [(1_000, "2026-02-18"), (2_000, "2026-03-17"), (4_000, "2026-03-18")]:
            ana.spends(amount, account="Visa", posted_at=day)

        assert self.bill(ana, "2026-03-20") == ("2026-04-07", 3_000)
        assert self.bill(ana, "2026-03-20", due_on="2026-05-07") == ("2026-05-07", 4_000)
        assert ana.calls("pay_debt", amount=2_500)["type"] == "TRANSFER"
        assert self.bill(ana, "2026-04-07") == ("2026-04-07", 500)
        assert self.bill(ana, "2026-04-08") == ("2026-05-07", 4_500)

    def test_an_expense_corrected_into_a_cards_payment_is_no_longer_spending(self, ana):
        ana.spends(3_000, "shopping", account="Visa", account_kind="card")
        ana.spends(2_000)

        assert ana.calls("update_last_transaction", patch={"to_account": "Visa"})["current"]["type"] == "TRANSFER"
        assert ana.balances()["Visa"] == -1_000

    def test_an_instalment_purchase_is_owed_in_full_and_billed_in_parts(self, ana):
        ana.calls("update_account", account="Visa", closing_day=20, due_day=5)
        ana.spends(100_000, "shopping", instalments=3)
        ana.calls("add_instalment_plan", description="Celular", remaining=2, amount_minor=10_000)

        assert (ana.balances()["Visa"], ana.ledger()) == (-120_000, ["-100000 shopping"])
        bills = [self.bill(ana, "2026-03-18", due_on=f"2026-0{month}-05")[1] for month in (4, 5, 6, 7)]
        assert bills == [43_334, 43_333, 33_333, 0]
        data = ana.on("2026-04-10").calls("get_instalments")
        assert (data["month_total_minor"], data["remaining_minor"]) == (43_333, 76_666)

    def test_a_refund_after_the_close_nets_against_its_own_cycle(self, ana):
        ana.calls("update_account", account="Visa", closing_day=10, due_day=25)
        ana.spends(100_000, account="Visa", posted_at="2026-03-05")
        ana.spends(80_000, account="Visa")
        ana.spends(80_000, account="Visa", type="REFUND")

        assert self.bill(ana, "2026-03-18") == ("2026-03-25", 100_000)

    def test_a_stated_debt_already_holds_a_plan_under_way(self, ana):
        ana.calls("add_or_update_debt", debt={"name": "Visa", "kind": "card", "balance_minor": 650_000})
        ana.calls("update_account", account="Visa", closing_day=20, due_day=5)
        ana.calls("add_instalment_plan", remaining=6, amount_minor=100_000)

        assert (ana.balances()["Visa"], self.bill(ana, "2026-03-18")) == (-650_000, ("2026-04-05", 150_000))
        assert ana.calls("plan_debt_payoff")["debts"][0]["balance_minor"] == 50_000

    def test_no_way_of_paying_a_card_counts_on_top_of_its_purchases(self, ana):
        ana.spends(100_000, account="Visa")
        ana.calls("pay_debt", name="tarjeta", amount=10_000)
        ana.spends(10_000, "debt", to_account="Visa")
        rule = ana.calls("set_recurring", description="Pago", amount_minor=50_000, day_of_month=18, to_account="Visa")
        ana.calls("settle_recurring", recurring_id=rule["recurring"]["id"])

        assert ana.is_refused("pay_debt", name="la otra", amount=1)["details"]["options"] == ["Visa"]
        assert (ana.calls("get_totals")["total_minor"], ana.balances()["Visa"]) == (100_000, -30_000)

    def test_the_schedule_follows_a_correction_and_an_undo(self, ana):
        ana.spends(90_000, "shopping", instalments=3)
        ana.calls("update_last_transaction", patch={"instalments": 6})
        assert ana.calls("get_instalments")["month_total_minor"] == 15_000

        ana.calls("undo_last_change")
        ana.calls("undo_last_change")
        assert ana.calls("get_instalments")["plans"] == []

    @given(st.integers(-(10**12), 10**12), st.integers(1, 120))
    def test_a_split_distributes_the_remainder(self, minor, count):
        parts = [part.minor for part in Money(minor, "CLP").split(count)]

        assert (sum(parts), len(parts)) == (minor, count)
        assert max(parts) - min(parts) <= 1


class TestDebts:
    def test_the_name_identifies_a_debt(self, ana):
        terms = {
            "minimum_payment_minor": 500,
            "due_day_of_month": 9,
            "priority": "MEDIUM_HIGH",
            "do_not_accelerate": True,
        }
        first = ana.calls("add_or_update_debt", debt={"name": "Crédito CAE", "balance_minor": 9_000, **terms})
        again = ana.calls("add_or_update_debt", debt={"name": "credito cae", "balance_minor": 8_000})

        assert first["debt_id"] == again["debt_id"]
        (debt,) = ana.calls("get_debts")["debts"]
        assert debt.items() >= {"name": "Crédito CAE", "balance_minor": 8_000, **terms}.items()
        assert ana.ledger() == []

    def test_a_payment_is_spending_only_until_a_purchase_is_recorded(self, ana):
        ana.calls("add_or_update_debt", debt={"name": "CMR", "kind": "card", "balance_minor": 100_000})
        ana.calls("pay_debt", name="cmr", amount=10_000)
        ana.spends(5_000, account="CMR")
        ana.calls("pay_debt", name="cmr", amount=20_000)

        assert ana.ledger() == ["-10000 debt", "-5000 food", "20000 CMR"]
        assert ana.balances() == {"Cuenta Principal": -30_000, "CMR": -75_000}


class TestPeople:
    @staticmethod
    def owed(person):
        return {each["name"]: each["total_minor"] for each in person.calls("get_people")["people"]}

    def test_lending_and_borrowing_are_not_spending(self, ana):
        ana.calls("record_loan", person="Nacho", amount=25_000)
        ana.calls("record_loan", amount=10_000, direction="got_back")
        ana.calls("record_loan", person="Cata", amount=8_000, direction="borrowed")
        ana.calls("pay_debt", name="Cata", amount=3_000)

        assert self.owed(ana) == {"Nacho": 15_000, "Cata": -5_000}
        assert ana.calls("get_totals")["total_minor"] == ana.calls("get_totals", measure="income")["total_minor"] == 0

    def test_a_split_bill_is_one_share_and_one_transfer_and_each_person_owes_their_part(self, ana):
        ana.calls("split_bill", amount=40_003, description="cena", people=4, owed_by=["Cata", "Nacho"])
        assert ana.ledger() == ["-10001 food", "30002 Otras Personas"]
        assert self.owed(ana) == {"Cata": 10_001, "Nacho": 10_001, "Otras Personas": 10_000}

        ana.calls("record_loan", person="Cata", amount=10_001, direction="got_back")
        ana.calls("record_loan", person="Pipe", amount=10_000, direction="got_back")
        assert self.owed(ana) == {"Nacho": 10_001}

    def test_a_correction_or_a_deletion_reaches_the_whole_bill(self, ana):
        ana.calls("split_bill", amount=30_000, description="cena", owed_by=["Cata", "Nacho"])
        ana.calls("update_last_transaction", patch={"account": "Visa", "date_iso": "2026-03-01"})
        assert {(each["account"], each["date"]) for each in ana.entries()} == {("Visa", "2026-03-01")}

        ana.calls("delete_last_transaction")
        assert (ana.ledger(), self.owed(ana)) == ([], {})

    def test_undo_takes_back_the_whole_bill(self, ana):
        ana.calls("split_bill", amount=30_000, description="cena", owed_by=["Cata", "Nacho"])
        ana.calls("undo_last_change")

        assert (ana.ledger(), self.owed(ana)) == ([], {})
