"""Frankfurter's v2 and mindicador, on one local server."""

from datetime import date, datetime, timedelta
from urllib.parse import parse_qs, urlsplit

from tests.fakes.server import LocalServer

_FRANKFURTER_CURRENCIES = {"CLP", "EUR", "GBP", "MXN", "USD"}  # it has no UF


class FakeRates(LocalServer):
    def __init__(self):
        super().__init__()
        self.rates = {}  # by (base, quote, ISO date)
        self.uf = {}  # by ISO date
        self.outage = None  # a status and a body, given to every request
        self.paths = []

    def respond(self, path, payload):
        self.paths.append(path)
        address = urlsplit(path)
        match address.path.split("/")[1:]:
            case _ if self.outage:
                return self.outage
            case ["v2", "rate", base, quote]:
                return self._frankfurter(base, quote, parse_qs(address.query))
            case ["api", "uf", day]:
                day = datetime.strptime(f"{day}Z", "%d-%m-%Y%z").date().isoformat()
                serie = [{"fecha": f"{day}T03:00:00.000Z", "valor": self.uf[day]}] if day in self.uf else []
                return 200, {"codigo": "uf", "unidad_medida": "Pesos", "serie": serie}
        return 404, {"status": 404, "message": "not found"}

    def _frankfurter(self, base, quote, query):
        if {base, quote} - _FRANKFURTER_CURRENCIES or query.keys() - {"date", "providers"}:
            return 422, {"status": 422, "message": "invalid currency or parameter"}
        for age in range(5):  # a day when markets were shut gives an earlier one
            day = (date.fromisoformat(query["date"][0]) - timedelta(days=age)).isoformat()
            if rate := self.rates.get((base, quote, day)):
                return 200, {"date": day, "base": base, "quote": quote, "rate": rate}
        return 404, {"status": 404, "message": "not found"}
