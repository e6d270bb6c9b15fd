"""Random entries, edits, transfers, undos and rates, against a model that shares no code with the ledger."""

import copy
import random
from collections import Counter
from datetime import date, timedelta
from fractions import Fraction
from math import floor

import pytest

ACCOUNTS = {"Cuenta Principal": "bank", "Efectivo": "cash", "Visa": "card"}
CATEGORIES = ["Comida", "Vivienda", "Salud"]
UNITS = {"CLP": 1, "USD": 100, "CLF": 10_000}
DAYS = [date(2026, 1, 30) + timedelta(days=offset) for offset in (0, 1, 2, 29, 30, 45)]  # across two month ends


class Model:
    """Plain dicts, and a stack of whole copies for undo."""

    def __init__(self):
        self.entries, self.rates, self.stated, self.past, self.step = {}, {}, {}, [], 0

    def state(self):
        return copy.deepcopy((self.entries, self.rates, self.stated))

    def value(self, entry):
        if entry["currency"] == "CLP":
            return entry["amount_minor"]
        known = sorted((day, rate) for (currency, day), rate in self.rates.items() if currency == entry["currency"])
        if not known:
            return None
        _, rate = ([each for each in known if each[0] <= entry["date_iso"]] or known[:1])[-1]
        return floor(Fraction(entry["amount_minor"], UNITS[entry["currency"]]) * Fraction(rate) + Fraction(1, 2))

    def total(self, signed_entries, start=0):
        sums = Counter({"CLP": start})
        for sign, entry in signed_entries:
            value = self.value(entry)
            sums["CLP" if value is not None else entry["currency"]] += sign * (
                entry["amount_minor"] if value is None else value
            )
        return {currency: minor for currency, minor in sums.items() if minor}

    def spending(self, month, category=None):
        signs = {"EXPENSE": 1, "REFUND": -1}
        chosen = [each for each in self.entries.values() if each["type"] in signs and each["date_iso"][:7] == month]
        return self.total((signs[each["type"]], each) for each in chosen if category in (None, each["category"]))

    def income(self, month):
        return self.total(
            (1, each) for each in self.entries.values() if each["type"] == "INCOME" and each["date_iso"][:7] == month
        )

    def balance(self, account):
        minor, since = self.stated.get(account, (0, ("", 0)))
        later = [each for each in self.entries.values() if (each["date_iso"], each["step"]) > since]
        out = [
            (1 if each["type"] in ("INCOME", "REFUND") else -1, each) for each in later if each["account"] == account
        ]
        return self.total(out + [(1, each) for each in later if each.get("to_account") == account], minor)


def random_content(chance, type):
    source, target = chance.sample(list(ACCOUNTS), 2)
    content = {"amount_minor": chance.randint(1, 2_000_000), "currency": chance.choice(["CLP", "CLP", "USD", "CLF"])}
    content |= {"date_iso": str(chance.choice(DAYS)), "account": source}
    if type == "TRANSFER":
        return content | {"to_account": target}
    return content | {"category": "Sueldo" if type == "INCOME" else chance.choice(CATEGORIES)}


def take_step(chance, person, model):
    action = chance.choices(["add", "edit", "delete", "rate", "state", "undo"], [8, 4, 1, 1, 1, 4])[0]
    model.step += 1
    before = model.state()
    if action == "undo":
        if model.past:
            person.calls("undo_last_change")
            model.entries, model.rates, model.stated = model.past.pop()
        return
    if action == "add" or not model.entries:
        type = chance.choice(["EXPENSE", "EXPENSE", "INCOME", "REFUND", "TRANSFER"])
        entry = random_content(chance, type) | {"type": type}
        model.entries[person.post("/api/transactions", entry).json()["id"]] = entry | {"step": model.step}
    elif action == "edit":
        entry = model.entries[entry_id := chance.choice(list(model.entries))]
        fields = chance.choice([("amount_minor", "currency"), ("date_iso",), ("account", "to_account", "category")])
        patch = {name: value for name, value in random_content(chance, entry["type"]).items() if name in fields}
        person.calls("update_last_transaction", transaction_id=entry_id, patch=patch)
        entry |= patch
    elif action == "delete":
        del model.entries[entry_id := chance.choice(list(model.entries))]
        person.calls("delete_last_transaction", transaction_id=entry_id)
    elif action == "rate":
        currency, day, rate = (
            chance.choice(["USD", "CLF"]),
            str(chance.choice(DAYS)),
            f"{chance.randint(900, 40_000)}.{chance.randint(10, 99)}",
        )
        person.calls("set_exchange_rate", currency=currency, rate=rate, date_iso=day)
        model.rates[currency, day] = rate
    else:
        account, day, minor = chance.choice(list(ACCOUNTS)), str(chance.choice(DAYS)), chance.randint(-(10**6), 10**7)
        person.on(day).calls("update_account", account=account, balance_minor=minor)
        model.stated[account] = (minor, (day, model.step))
    if model.state() != before:
        model.past.append(before)


def as_sums(data, field="total_minor"):
    sums = {"CLP": data[field]} | {each["currency"]: each["amount_minor"] for each in data["unconverted"]}
    return {currency: minor for currency, minor in sums.items() if minor}


def compare(person, model):
    assert {each["name"]: as_sums(each, "balance_minor") for each in person.rows("accounts")} == {
        account: model.balance(account) for account in ACCOUNTS
    }
    for month in ("2026-01", "2026-02", "2026-03"):
        spent = person.calls("get_totals", month=month, group_by="category")
        assert as_sums(spent) == model.spending(month)
        expected = {name: sums for name in CATEGORIES if (sums := model.spending(month, name))}
        assert {group["name"]: as_sums(group) for group in spent["groups"]} == expected
        assert as_sums(person.calls("get_totals", month=month, measure="income")) == model.income(month)


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.long) for seed in range(2, 10))])
def test_every_balance_and_total_agrees_to_the_minor_unit(ana, settings, seed):
    settings.RATE_LIMITS = False
    chance, model = random.Random(seed), Model()
    for name, kind in list(ACCOUNTS.items())[1:]:
        ana.post("/api/accounts", {"name": name, "kind": kind})

    for _ in range(8):
        for _ in range(10):
            take_step(chance, ana, model)
        compare(ana, model)
    assert len(model.entries) > 5
