"""A book with one of everything, and a call of every tool that works on it. Today is 18 March 2026."""

from bot.tools import all_tools
from finance import books, models

SETUP = [
    ("set_bank_balance", {"bank_balance_minor": 900_000}),
    ("add_category", {"name": "Zumba", "parent": "health"}),
    ("update_account", {"account": "Zafiro", "closing_day": 20, "due_day": 5, "nicknames": ["la azul"]}),
    ("set_account_balance", {"account": "Zorro", "account_kind": "cash", "balance_minor": 20_000}),
    ("set_account_balance", {"account": "Zarza", "account_kind": "cash", "balance_minor": 1_000}),
    ("add_or_update_debt", {"debt": {"name": "Zeta", "balance_minor": 500_000, "minimum_payment_minor": 50_000}}),
    ("set_budget", {"amount_minor": 400_000, "rollover": True}),
    ("set_budget_cap", {"variable_cap_minor": 300_000, "effective_month": "2026-03"}),
    ("set_goal", {"name": "Zanzíbar", "target_minor": 1_000_000, "target_date": "2099-12-31"}),
    ("add_to_goal", {"amount_minor": 100_000}),
    ("add_instalment_plan", {"description": "Zapatos", "remaining": 3, "amount_minor": 10_000, "account": "Zafiro"}),
    ("set_recurring", {"description": "Zoológico", "amount_minor": 30_000, "day_of_month": 20}),
    ("set_rule", {"merchant": "zapallo", "category": "groceries"}),
    ("set_exchange_rate", {"currency": "EUR", "rate": 2}),
    ("record_loan", {"amount": 100, "person": "Zoe"}),
    ("register_transaction", {"amount": 600, "description": "zapallo", "tags": ["zen"], "account": "Zafiro"}),
]
NAMES = ("Zumba", "Zafiro", "Zorro", "Zeta", "Zanzíbar", "Zapatos", "Zoológico", "zapallo", "Zoe", "zen")


def household_tools():
    """The assistant's and the markets' tools are walked by their own tests."""
    return [tool for tool in all_tools() if tool.category in ("money", "conversation")]


def furnish(person):
    for tool, arguments in SETUP:
        person.calls(tool, **arguments)
    return books.book_of(person.user)


def calls_on(book):
    """Arguments for each tool that name this book's rows, by id wherever a tool takes one."""
    entry = book.entries.last()
    transaction = {"type": "EXPENSE", "amount_minor": 500, "category_type": "FIXED", "category": "Zumba"}
    march = {"month": "2026-03"}
    return {
        "register_transaction": {
            "amount": 20,
            "currency": "EUR",
            "category": "Zumba",
            "instalments": 3,
            "tags": ["zen"],
        },
        "add_transaction": {"transaction": transaction | {"description": "", "date_iso": "2026-03-01"}},
        "update_last_transaction": {"transaction_id": entry.pk, "patch": {"amount": 700, "category": "pets"}},
        "delete_last_transaction": {"transaction_id": entry.pk},
        "split_transaction": {"transaction_id": entry.pk, "parts": [{"category": "pets", "amount": 100}]},
        "edit_transactions": {"ids": [entry.pk], "patch": {"add_tags": ["x"]}},
        "delete_transactions": {"where": {"merchant": "zapallo"}},
        "undo_last_change": {"batch_id": book.plan_changes.last().batch.hex},
        "parse_transaction_from_text": {"text": "uber 45"},
        "get_totals": {"group_by": "merchant", "account": "Zafiro", "period": "week"},
        "list_transactions": {"tag": "zen"},
        "compare_periods": {"category": "groceries"},
        "get_month_summary": march,
        "get_category_summary": march,
        "set_budget": {"amount_minor": 9_000, "category": "groceries", "period": "weekly"},
        "set_budget_cap": {"variable_cap_minor": 1, "effective_month": "2026-04"},
        "set_goal": {"name": "Zanzíbar", "target_minor": 50_000},
        "add_to_goal": {"name": "Zanzíbar", "amount_minor": 5},
        "remove_goal": {"name": "Zanzíbar"},
        "set_account_balance": {"account": "Zorro", "balance_minor": 7},
        "set_bank_balance": {"bank_balance_minor": 7},
        "update_account": {"account": "Zafiro", "make_default": True},
        "merge_accounts": {"account": "Zarza", "into": "Zorro"},
        "remove_account": {"account": "Zorro"},
        "add_instalment_plan": {"remaining": 2, "amount_minor": 5},
        "remove_instalment_plan": {"description": "Zapatos"},
        "add_or_update_debt": {
            "debt": {"name": "Zeta", "balance_minor": 9, "interest_rate": 12.5, "due_day_of_month": 9}
        },
        "pay_debt": {"name": "Zeta", "amount": 10},
        "record_loan": {"person": "Zoe", "amount": 40, "direction": "got_back"},
        "split_bill": {"amount": 90, "description": "cena", "people": 3, "owed_by": ["Zoe"]},
        "set_recurring": {"description": "Zoológico", "amount_minor": 9, "frequency": "weekly", "weekday": 4},
        "remove_recurring": {"description": "Zoológico"},
        "settle_recurring": {"recurring_id": book.recurring.get().pk},
        "simulate_purchase": {"purchase": {"amount_minor": 350_000}},
        "set_exchange_rate": {"currency": "EUR", "rate": 3},
        "convert_currency": {"amount": 10, "currency": "EUR"},
        "set_book_currency": {"currency": "EUR"},
        "add_category": {"name": "Yoga"},
        "remove_category": {"name": "Zumba"},
        "set_rule": {"merchant": "zapallo", "category": "pets", "apply_to_past": True},
        "remove_rule": {"merchant": "zapallo"},
        "set_preferences": {"payday": 25, "week_start": 6, "unified_balance": False, "instalments_in_budgets": True},
        "join_book": {"code": "0" * 16},
        "set_persona": {"assistant_name": "Pepa", "tone": "friendly", "intensity": 0.2, "notifications": "light"},
    }


def contents(book):
    """Every row that belongs to a book, to compare before and after."""
    paths = {"Book": "pk", "EntryChange": "entry__book", "Share": "entry__book"}
    paths |= {"StatedBalance": "account__book", "GoalAddition": "goal__book"}
    paths |= {"ImportChunk": "statement__book", "ImportedRow": "statement__book"}
    tables = [getattr(models, name) for name in models.__all__ if name not in ("DailyRate", "Removable")]
    return {
        table.__name__: list(
            table.objects.filter(**{paths.get(table.__name__, "book"): book.pk}).order_by("pk").values()
        )
        for table in tables
        if hasattr(table, "objects")
    }
