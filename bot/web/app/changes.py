"""Puts a change to an entry into words."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from bot.web.app.labels import LABELS
from bot.web.app.shell import Visit
from finance.models import ChangeKind, EntryChange
from finance.money import Money


class Describer:
    def __init__(self, visit: Visit) -> None:
        self._voice = visit.voice
        self._categories = {each.pk: each.name for each in visit.book.categories.all()}
        self._accounts = {each.pk: each.name for each in visit.book.accounts.all()}

    def differences(self, change: EntryChange) -> list[tuple[str, str, str]]:
        """What changed, from what, and to what."""
        if change.kind != ChangeKind.UPDATED:
            return []
        before, after = self._worded(change.before), self._worded(change.after)
        return [(name, old, after[name]) for name, old in before.items() if old != after[name]]

    def _worded(self, values: Mapping[str, Any]) -> dict[str, str]:
        worded = {}
        if "amount_minor" in values:
            worded[_("Amount")] = self._voice.money(Money(values["amount_minor"], values["currency"]))
        if "type" in values:
            worded[_("Type")] = str(LABELS["entry_type"][values["type"]])
            worded[_("Category")] = self._categories.get(values["category_id"], "")
            worded[_("Account")] = self._accounts.get(values["account_id"], "")
            worded[_("To")] = self._accounts.get(values["to_account_id"], "")
            worded[_("Instalments")] = str(values["instalments"] or "")
        if "date" in values:
            worded[_("Date")] = self._voice.date(values["date"])
        if "description" in values:
            worded[_("Description")] = values["description"]
        if "tags" in values:
            worded[_("Tags")] = ", ".join(values["tags"].split())
        return worded
