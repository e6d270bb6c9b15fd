"""The types from which the inputs of tools and REST resources are built, and their one validator."""

import re
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
)

from accounts.errors import Invalid
from accounts.models import User
from finance import names
from finance.models.entries import MAX_DESCRIPTION
from finance.periods import YEARS, YEARS_RULE

_Model = TypeVar("_Model", bound=BaseModel)


class Arguments(BaseModel):
    # A misspelt field that was ignored would make a wrong entry.
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True, defer_build=True)

    # The fields that a null empties. In any other, null means the same as leaving it out.
    clearable: ClassVar[tuple[str, ...]] = ()

    def changes(self) -> dict[str, Any]:
        """The fields that the caller gave."""
        given = {name: value for name, value in self if name in self.model_fields_set}
        return {name: value for name, value in given.items() if value is not None or name in self.clearable}


def validate(model: type[_Model], arguments: Mapping[str, Any], user: User) -> _Model:
    try:
        return model.model_validate(arguments, context=user)
    except ValidationError as error:
        fault = error.errors()[0]
        path = [str(step)[:64] for step in fault["loc"]]
        field = next((step for step in reversed(path) if not step.isdecimal()), "arguments")
        message = fault["msg"].removeprefix("Value error, ")
        is_negative = field.endswith("_minor") and fault["type"] == "greater_than_equal"
        details = {"path": ".".join(path)} | ({"reason": "negative"} if is_negative else {})
        raise Invalid(f"{details['path']}: {message}", field=field, **details) from None


def _not_a_yes(value: Any) -> Any:
    if isinstance(value, bool):  # true would be read as row 1
        raise ValueError("Give an id, which is a whole number")
    return value


def _rounded(value: Decimal) -> Decimal:
    """To a Decimal's 28 digits. `max_digits` counts no further, and would let 5.000…01 through at any length."""
    return +value


def _local_day(value: Any, info: ValidationInfo) -> date:
    """A date as it is; a timestamp as its day in the user's zone."""
    try:
        moment = datetime.fromisoformat(value)
        if isinstance(info.context, User) and moment.tzinfo:
            moment = info.context.local_time(moment)
    except (TypeError, ValueError, OverflowError):
        raise ValueError("Give a real date, as YYYY-MM-DD or an ISO 8601 timestamp") from None
    if moment.year not in YEARS:
        raise ValueError(YEARS_RULE)
    return moment.date()


def _month(value: Any, info: ValidationInfo) -> date:
    if not (isinstance(value, str) and re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", value)):
        raise ValueError("Give a month as YYYY-MM")
    return _local_day(f"{value}-01", info)


Month = Annotated[date, BeforeValidator(_month), WithJsonSchema({"type": "string", "pattern": r"^\d{4}-\d{2}$"})]
DayOfMonth = Annotated[int, Field(ge=1, le=31, description="In a month too short for it, the last day.")]
Weekday = Annotated[int, Field(ge=0, le=6, description="0 is Monday.")]
Count = Annotated[int, Field(ge=1, le=120)]
ExchangeRate = Annotated[
    Decimal,
    Field(ge=Decimal("1e-7"), le=10**7, max_digits=20, description="Of the book's currency, for one unit."),
    AfterValidator(_rounded),
]
SignedMinor = Annotated[int, Field(strict=True, gt=-(2**63), lt=2**63, description="In the currency's minor unit.")]
Day = Annotated[date, BeforeValidator(_local_day)]
Amount = Annotated[Decimal, Field(description="In major units: 12.50 for twelve and a half dollars.")]
Minor = Annotated[int, Field(strict=True, ge=0, lt=2**63, description="In the currency's minor unit.")]
RowId = Annotated[int, Field(gt=0, lt=2**63), BeforeValidator(_not_a_yes)]
Name = Annotated[str, StringConstraints(min_length=1, max_length=names.MAX_LENGTH)]
Description = Annotated[str, StringConstraints(max_length=MAX_DESCRIPTION)]
Currency = Annotated[str, StringConstraints(max_length=3), Field(description="An ISO code, or UF.")]
