"""An exact amount that travels with its currency."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Self

from django.conf import settings
from django.utils.formats import number_format
from django.utils.translation import gettext as _

from accounts.errors import Invalid
from accounts.regions import is_currency

# ISO 4217's exceptions to two decimals. They give stored integers their meaning, so they are kept
# here, where no library's upgrade can change them.
_DECIMALS = {
    **dict.fromkeys(["BIF", "CLP", "DJF", "GNF", "ISK", "JPY", "KMF", "KRW", "PYG"], 0),
    **dict.fromkeys(["RWF", "UGX", "UYI", "VND", "VUV", "XAF", "XOF", "XPF"], 0),
    **dict.fromkeys(["BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND"], 3),
    **dict.fromkeys(["CLF", "UYW"], 4),
}


def decimals(currency: str) -> int:
    return _DECIMALS.get(currency, 2)


def round_minor(exact: Decimal) -> int:
    """The one place where money is rounded: a half goes away from zero."""
    return int(exact.to_integral_value(ROUND_HALF_UP))


def currency_code(text: str, *, field: str = "currency") -> str:
    code = text.strip().upper()
    code = "CLF" if code == "UF" else code
    if not is_currency(code):
        raise Invalid("Use a currency's ISO code, such as CLP, MXN or USD.", field=field)
    return code


@dataclass(frozen=True)
class Money:
    minor: int
    currency: str

    @property
    def major(self) -> Decimal:
        return Decimal(self.minor).scaleb(-decimals(self.currency))

    def __add__(self, other: Self) -> Self:
        if other.currency != self.currency:
            raise ValueError(f"Cannot add {other.currency} to {self.currency}.")
        return type(self)(self.minor + other.minor, self.currency)

    def split(self, parts: int) -> list[Self]:
        """Parts that differ by at most one minor unit and add up exactly. The larger ones come first."""
        each, left_over = divmod(self.minor, parts)
        return [type(self)(each + (index < left_over), self.currency) for index in range(parts)]

    def converted(self, rate: Decimal, currency: str) -> "Money":
        return Money(round_minor((self.major * rate).scaleb(decimals(currency))), currency)

    def __str__(self) -> str:
        return f"{self.major} {self.currency}"


def entry_amount(major: Decimal, currency: str, *, field: str = "amount") -> Money:
    """An amount that an entry may have. A refusal gives its `reason`, and the `likely` amount if there is one."""
    if fault := _fault(major, currency):
        reason, message = fault
        # A minus sign is how many people write an expense, and "150.000 lucas" says thousands twice.
        guess = major.copy_abs() if major < 0 else major.scaleb(-3) if major.adjusted() < 20 else major
        likely = {} if reason == "too_precise" or _fault(guess, currency) else {"likely": f"{guess.normalize():f}"}
        raise Invalid(message, field=field, reason=reason, currency=currency, **likely)
    return Money(int(major.scaleb(decimals(currency))), currency)


def minor_amount(minor: int, currency: str) -> Money:
    """The same checks, for an `amount_minor` field."""
    return entry_amount(Money(minor, currency).major, currency, field="amount_minor")


def plan_amount(minor: int, currency: str, *, field: str, signed: bool = False, zero: bool = False) -> int:
    """An amount for a balance, a budget, a debt or a goal, which may be a thousand times an entry's."""
    if (minor < 0 and not signed) or (minor == 0 and not zero):
        raise Invalid(_("The amount must be above 0."), field=field, reason="negative" if minor else "zero")
    limit = settings.MAX_AMOUNT * 1000
    if abs(Money(minor, currency).major) >= limit:
        raise Invalid(_too_large(limit, currency), field=field, reason="too_large", limit=limit)
    return minor


def _fault(major: Decimal, currency: str) -> tuple[str, str] | None:
    if major <= 0:
        return "negative" if major else "zero", _("The amount must be above 0.")
    if major >= settings.MAX_AMOUNT:
        return "too_large", _too_large(settings.MAX_AMOUNT, currency)
    if major != round(major, decimals(currency)):
        return "too_precise", f"{currency} has {decimals(currency) or 'no'} decimals."
    return None


def _too_large(limit: int, currency: str) -> str:
    shown = number_format(limit, use_l10n=True, force_grouping=True)
    return _("The amount must be below %(limit)s %(currency)s.") % {"limit": shown, "currency": currency}
