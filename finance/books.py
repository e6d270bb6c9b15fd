from django.db import IntegrityError, transaction

from accounts.models import User
from finance import accounts, built_in, names
from finance.models import AccountKind, Book, Category, Membership

# Give this to select_related on users, and `book_of` costs no query.
WITH_BOOK = "membership__book__default_account"


def book_of(user: User) -> Book:
    """The user's book, which is created on first use."""
    if User.membership.is_cached(user) and hasattr(user, "membership"):
        return user.membership.book
    memberships = Membership.objects.select_related("book__default_account").filter(user=user)
    if membership := memberships.first():
        return membership.book
    try:
        with transaction.atomic():
            return Membership.objects.create(user_id=user.pk, book=create(user)).book
    except IntegrityError:  # two first uses at once
        return memberships.get().book


@transaction.atomic(savepoint=False)
def create(user: User) -> Book:
    """A book in the user's currency and language, with the built-in categories, a bank account and no member."""
    book = Book.objects.create(currency=user.currency, language=user.locale[:2])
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
