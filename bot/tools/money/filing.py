"""Categories, and the rules that file merchants under them."""

from bot.tools.money.common import reads, writes
from bot.tools.registry import Data, ToolContext
from finance import categories, journal, rules
from finance.api.shapes import CategoryShape, RuleShape
from finance.fields import Name
from finance.inputs import NewCategory, NewRule


@reads()
def get_categories(context: ToolContext) -> Data:
    """The book's categories."""
    return {"categories": list(map(CategoryShape.of, categories.in_use(context.book)))}


@writes()
def add_category(context: ToolContext, given: NewCategory) -> Data:
    """Create a category, or a child of one."""
    return {"category": CategoryShape.of(categories.add(context, given))}


@writes()
def remove_category(context: ToolContext, name: Name) -> Data:
    """Stop using a category. Its entries stay."""
    categories.remove(context, category := categories.require(context.book, name, field="name"))
    return {"name": category.name}


@reads()
def get_rules(context: ToolContext) -> Data:
    """The merchants that the book has learned, each with its category."""
    return {"rules": list(map(RuleShape.of, rules.in_force(context.book)))}


@writes()
def set_rule(context: ToolContext, given: NewRule) -> Data:
    """Always file a merchant under a category, and optionally refile its past entries."""
    rule, refiled = rules.set_rule(context, given)
    return {"rule": RuleShape.of(rule), "refiled": refiled}


@writes()
def remove_rule(context: ToolContext, merchant: Name) -> Data:
    """Forget a merchant's rule."""
    journal.remove(context, rule := rules.require(context.book, merchant))
    return {"name": rule.merchant}
