"""How money looks in JSON, alike in the REST resources and the tools."""

from typing import Any

from finance.models import Entry
from finance.totals import Total


def entry_data(entry: Entry) -> dict[str, Any]:
    data = {
        "id": entry.pk,
        "type": str(entry.type),
        "amount": f"{entry.amount.major:f}",
        "amount_minor": entry.amount_minor,
        "currency": entry.currency,
        "date": entry.date.isoformat(),
        "date_iso": entry.date.isoformat(),
        "category": entry.category.name if entry.category else None,
        "category_key": (entry.category.key or None) if entry.category else None,
        "category_type": str(entry.category_type) or None,
        "description": entry.description,
        "account": entry.account.name,
        "source": entry.source,
    }
    return data | ({"to_account": entry.to_account.name} if entry.to_account else {})


def total_data(total: Total) -> dict[str, Any]:
    return {
        "total_minor": total.amount.minor,
        "currency": total.amount.currency,
        "unconverted": [{"amount_minor": each.minor, "currency": each.currency} for each in total.unconverted],
    }
