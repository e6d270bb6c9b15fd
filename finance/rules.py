"""What a book has learned about its merchants."""

from django.utils.translation import gettext as _

from accounts.errors import Invalid, NotFound
from finance import categories, journal, ledger, names
from finance.access import Access
from finance.inputs import NewRule, RulePatch
from finance.models import Book, Category, Entry, EntryType, Rule

_LONGEST_MERCHANT = 4  # words; a longer description is a story, and will not come again


def in_force(book: Book) -> list[Rule]:
    if "rules" in book.known_empty:
        return []
    return list(book.rules.live().exclude(category=None).select_related("category"))


def category_for(book: Book, description: str, *, income: bool | None) -> Category | None:
    """The category of the longest merchant that the description names."""
    words = names.words(description)
    fitting = [
        (len(rule.merchant), rule.category)
        for rule in in_force(book)
        if rule.category and f" {rule.merchant} " in words and income in (None, rule.category.is_income)
    ]
    return max(fitting, key=lambda each: each[0])[1] if fitting else None


def learn(access: Access, entry: Entry, was: Category | None) -> Rule | None:
    """Learn from a refiled entry: at once from `other`, else on the second correction. Gives a rule that now holds."""
    category, merchant = entry.category, entry.words.strip()
    if not (was and category and merchant) or category == was or categories.is_fallback(category.key):
        return None
    if len(merchant.split()) > _LONGEST_MERCHANT or len(merchant) > names.MAX_LENGTH:
        return None
    rule = _find_or_create(access, merchant)
    if rule.category == category:
        return None
    if categories.is_fallback(was.key) or rule.proposed == category:
        return journal.update(access, rule, category=category, proposed=None)
    journal.update(access, rule, proposed=category)
    return None


def require(book: Book, merchant: str) -> Rule:
    if rule := names.match_near(names.words(merchant), {rule.merchant: rule for rule in in_force(book)}):
        return rule
    raise NotFound("This book has no rule for that merchant.", field="merchant", what="rule")


def set_rule(access: Access, given: NewRule) -> tuple[Rule, int]:
    return change(access, _find_or_create(access, _merchant(given.merchant)), given)


def change(access: Access, rule: Rule, patch: RulePatch) -> tuple[Rule, int]:
    """Gives the rule, and how many past entries it refiled."""
    if patch.merchant:
        journal.update(access, rule, merchant=_merchant(patch.merchant))
    if patch.category:
        journal.update(
            access, rule, category=categories.lenient(access.book, patch.category, income=None), proposed=None
        )
    return rule, _apply_to_past(access, rule) if patch.apply_to_past else 0


def _find_or_create(access: Access, merchant: str) -> Rule:
    rule = access.book.rules.live().filter(merchant=merchant).first()
    return rule or journal.create(access, Rule(book=access.book, merchant=merchant))


def _apply_to_past(access: Access, rule: Rule) -> int:
    book, category = access.book, rule.category
    types = [EntryType.INCOME] if category and category.is_income else [EntryType.EXPENSE, EntryType.REFUND]
    named = book.entries.live().filter(type__in=types, words__contains=f" {rule.merchant} ").exclude(category=category)
    named = named.filter(part_of=None)  # it was split off to be filed elsewhere
    for longer in (each for each in in_force(book) if len(each.merchant) > len(rule.merchant)):
        named = named.exclude(words__contains=f" {longer.merchant} ")  # "uber eats" has a rule of its own
    refiled = [ledger.update(book, access.actor, pk, category=category) for pk in named.values_list("pk", flat=True)]
    return len(refiled)


def _merchant(text: str) -> str:
    if merchant := names.words(text).strip()[: names.MAX_LENGTH]:
        return merchant
    raise Invalid(_("A merchant needs a letter or a digit."), field="merchant")
