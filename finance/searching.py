"""Finds entries by what someone typed in a search box."""

from contextlib import suppress

from django.db.models import Q

from accounts.errors import Invalid
from finance import names, typed_amounts
from finance.access import Access
from finance.models.entries import EntryQuerySet

_MOST_WORDS = 8


def matching(access: Access, entries: EntryQuerySet, search: str) -> EntryQuerySet:
    """Each word must be the amount, or be in the description, a tag or the category's name."""
    for word in search.split()[:_MOST_WORDS]:
        entries = entries.filter(_has(access, word))
    return entries


def _has(access: Access, word: str) -> Q:
    book, found = access.book, Q(pk__in=[])
    if plain := names.words(word).strip():
        named = [each.pk for each in book.categories.all() if f" {plain}" in f" {each.folded_name}"]
        found |= Q(words__contains=plain) | Q(category__in=named)
    with suppress(Invalid):  # it could be no tag
        found |= Q(tags__contains=f" {names.tag(word)}")
    if minor := typed_amounts.read_minor(word, book.currency, access.user.locale):
        found |= Q(amount_minor=minor, currency=book.currency)
    return found
