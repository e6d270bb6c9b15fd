from bot.language import guess_category
from bot.tools import vocabulary
from bot.tools.money.common import known_categories
from finance.access import Access
from finance.statements.staging import Guess


def category_guesser(access: Access) -> Guess:
    """The vocabulary's guess at a merchant's category, for `finance`, which may not import it."""
    locale, known, taught = access.user.locale, known_categories(access.book), vocabulary.taught_to(access.user)
    return lambda merchant, income: guess_category(
        merchant, locale=locale, categories=known, income=income, taught=taught, exact=True
    )
