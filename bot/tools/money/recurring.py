from typing import Annotated

from pydantic import Field

from accounts.errors import NotFound
from bot.tools.money.common import category_for, reads, stored, writes, writes_entries
from bot.tools.registry import Data, ToolContext
from finance import journal
from finance.api.shapes import RecurringShape, total_data
from finance.fields import Day, Name, RowId
from finance.inputs import NewRecurring
from finance.models import EntryType
from finance.planning import recurring, settling


@writes_entries()
def set_recurring(context: ToolContext, given: NewRecurring) -> Data:
    """Create or change something that repeats, such as rent or a salary. Makes no entry now."""
    suggested = None
    if given.type != EntryType.TRANSFER:
        suggested = category_for(context, None, given.description, income=given.type == EntryType.INCOME)
    return {"recurring": RecurringShape.of(recurring.set_recurring(context, given, suggested), context.today)}


@reads()
def get_recurring(context: ToolContext) -> Data:
    """Every recurring entry, and what they add up to in an average month."""
    book, today = context.book, context.today
    rules = recurring.in_force(book)
    return {
        "recurring": [RecurringShape.of(rule, today) for rule in rules],
        "monthly_expenses": total_data(recurring.per_month(book, rules, EntryType.EXPENSE, today)),
        "monthly_income": total_data(recurring.per_month(book, rules, EntryType.INCOME, today)),
    }


@writes()
def remove_recurring(context: ToolContext, description: Name) -> Data:
    """Stop a recurring entry. Those already recorded stay."""
    journal.remove(context, rule := recurring.require(context.book, description))
    return {"name": rule.name}


@writes_entries()
def settle_recurring(
    context: ToolContext,
    recurring_id: RowId,
    due_on: Annotated[Day | None, Field(description="Default: its oldest open date.")] = None,
    paid: Annotated[bool, Field(description="False skips that date.")] = True,
) -> Data:
    """Record that a recurring entry was paid as planned, or skip it this time."""
    if not (rule := context.book.recurring.live().filter(pk=recurring_id).first()):
        raise NotFound("This book has no such recurring entry.", field="recurring_id", what="recurring")
    due_on, entry = settling.settle(context, rule, due_on, paid=paid)
    return {"name": rule.name, "due_on": due_on, "paid": paid} | (stored(context, entry) if entry else {})
