from bot.language import guess_category
from bot.tools import vocabulary
from bot.tools.money.common import known_categories
from finance.access import Access
from finance.statements.staging import Guess


def category_guesser(access: Access) -> Guess:
    """The vocabulary's guess at a merchant's category, for `finance`, which may not import it."""
    locale, taught = access.user.locale, vocabulary.taught_to(access.user)
    known = [each for each in known_categories(access.book) if not each.key]  # the vocabulary has the built-in ones
    return lambda merchant, income: guess_category(
        merchant, locale=locale, categories=known, income=income, taught=taught, exact=True
    )
