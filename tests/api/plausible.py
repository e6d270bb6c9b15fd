"""Random ids, names, dates and amounts are nearly all refused at once. These reach the code behind the checks."""

import re

from finance.periods import YEARS

_ACCOUNTS = ["Zafiro", "Zorro", "Zeta", "Zoe", "Cuenta Principal", "la azul", "Nueva"]
_CATEGORIES = ["Zumba", "health", "other", "salary", "debt", "Nueva"]
_DAYS = [
    "2026-03-18",
    "2026-03-01",
    "2026-02-28",
    "2026-12-31",
    "2028-02-29",
    f"{YEARS[0]}-01-01",
    f"{YEARS[-1]}-12-31",
]
_AMOUNTS = [1, 100, 600, 50_000, 99_999_999, 99_999_999_999]
_BY_FIELD = {
    r"(to_)?account|into|person|owed_by": _ACCOUNTS,
    r"category|parent|children": _CATEGORIES,
    r"name|categories|goals|payment_method": [*_ACCOUNTS, *_CATEGORIES, "Zanzíbar"],
    r"description|merchant": ["zapallo", "Zoológico", "Zapatos", "jumbo"],
    r"message|text": ["taxi 3500", "cuánto gasté", "deshacer", "le presté 5 lucas a Zoe"],
    r"currency": ["CLP", "CLP", "EUR", "USD", "UF"],
    r"(effective_)?month": sorted({day[:7] for day in _DAYS}),
    r"(now_iso|sent_at)": [f"{day}T12:00:00Z" for day in _DAYS],
    r".*(date|_iso|_on|_at|_due|_from|_to)": _DAYS,
    r".*_minor|amount|cost|share|balance|target|saved": _AMOUNTS,
    r"rate": [2, "0.0000001", 10**7],
    r"user_id|thread_id": [None],
}


class Plausible:
    def __init__(self, person, random):
        self._person, self._random, self._rows = person, random, {}
        entries = self._ids("/api/transactions", "id")
        self._by_field = _BY_FIELD | {
            "ids|transaction_id": entries,
            "recurring_id": self._ids("/api/recurring", "id"),
            "userId": [person.user.pk],
        }

    def bend(self, case):
        for name in case.path_parameters or ():
            listed_at = case.path.partition(f"/{{{name}}}")[0].replace("/chat/messages", "/chat/history")
            if (ids := self._ids(listed_at, name)) and self._random.random() < 0.9:
                case.path_parameters[name] = self._random.choice(ids)
        if case.media_type == "application/json":
            case.body = self._bent(case.body)
        case.query = self._bent(case.query)
        return case

    def _ids(self, path, name):
        if path not in self._rows:
            response = self._person.client.get(path)
            self._rows[path] = response.json().get("results", []) if response.status_code == 200 else []
        return [row[name] for row in self._rows[path] if name in row]

    def _bent(self, value, field=""):
        if isinstance(value, dict):
            # With many fields, one is nearly always wrong.
            kept = [name for name in value if len(value) < 6 or self._random.random() < 0.6]
            return {name: self._bent(value[name], name) for name in kept}
        if isinstance(value, list):
            return [self._bent(each, field) for each in value]
        choices = next((values for pattern, values in self._by_field.items() if re.fullmatch(pattern, field)), None)
        return self._random.choice(choices) if choices and self._random.random() < 0.85 else value
