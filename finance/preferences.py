from django.utils.translation import gettext as _

from accounts.errors import Invalid
from finance import journal
from finance.access import Access
from finance.inputs import Preferences
from finance.planning import budgets


def change(access: Access, given: Preferences) -> None:
    changes = given.changes()
    if given.payday and given.quincenas:
        raise Invalid(_("A book has a payday or quincenas, not both."), field="payday")
    if given.payday or given.quincenas:
        changes |= {"payday": given.payday, "quincenas": bool(given.quincenas)}
    if own := {name: changes.pop(name) for name in ("unified_balance", "allows_training") if name in changes}:
        journal.update(access, access.user, **own)
    rolling = [budget for budget in budgets.in_force(access.book, access.today) if budget.rollover]
    before = budgets.statuses(access.book, rolling, access.today)
    journal.update(access, access.book, **changes)
    for status in before:
        budgets.restart(access, status.budget, status.carried_minor)
