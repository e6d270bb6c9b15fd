from django.db import IntegrityError, transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from accounts.models import User
from accounts.prepared import prepared
from finance import accounts, built_in, names
from finance.access import Access, Actor
from finance.models import Account, AccountKind, Book, Budget, Category, Membership, Recurring, Rule

# What every new entry is checked against, and what most books have none of.
_OPTIONAL: dict[str, type[Budget | Recurring | Rule]] = {"budgets": Budget, "recurring": Recurring, "rules": Rule}


def with_book(users: QuerySet[User]) -> QuerySet[User]:
    """Users for whom `book_of` costs no query, and whose book knows which of its optional parts are empty."""
    in_use = {
        f"book_has_{name}": Exists(model.objects.live().filter(book=OuterRef("membership__book")))
        for name, model in _OPTIONAL.items()
    }
    return users.select_related("membership__book__default_account").annotate(**in_use)


def book_of(user: User) -> Book:
    """The user's book, which is created on first use."""
    if User.membership.is_cached(user) and hasattr(user, "membership"):
        book = user.membership.book
        book.known_empty = frozenset(name for name in _OPTIONAL if not getattr(user, f"book_has_{name}", True))
        return book
    if membership := _membership(user.pk).first():
        return membership.book
    try:
        with transaction.atomic():
            return Membership.objects.create(user_id=user.pk, book=create(user)).book
    except IntegrityError:  # two first uses at once
        return _membership(user.pk).all()[0].book


def with_categories(book: Book) -> Book:
    """For one turn, request or import, which reads them many times."""
    _categories(book.pk).prefetch(book, "categories")
    return book


def accounts_of(book: Book) -> list[Account]:
    return _live_accounts(book.pk).all()


def access_of(user: User) -> Access:
    """The user at their book now, outside any conversation."""
    return Access(Actor(user), book_of(user), timezone.now())


@transaction.atomic(savepoint=False)
def create(user: User) -> Book:
    """A book in the user's currency and language, with the built-in categories, a bank account and no member."""
    book = Book.objects.create(currency=user.currency, language=user.locale[:2], quincenas=user.locale == "es-MX")
    Category.objects.bulk_create(
        Category(
            book=book,
            key=key,
            type=category.type,
            name=category.names[book.language],
            folded_name=names.fold(category.names[book.language]),
        )
        for key, category in built_in.CATEGORIES.items()
    )
    book.default_account = accounts.find_or_create(book, kind=AccountKind.BANK)
    book.save(update_fields=["default_account"])
    return book


@prepared
def _membership(user_id: int) -> QuerySet[Membership]:
    return Membership.objects.select_related("book__default_account").filter(user=user_id)


@prepared
def _categories(book_id: int) -> QuerySet[Category]:
    return Category.objects.filter(book=book_id)


@prepared
def _live_accounts(book_id: int) -> QuerySet[Account]:
    return Account.objects.live().filter(book=book_id)
