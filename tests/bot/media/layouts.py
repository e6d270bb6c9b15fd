"""Made-up receipts. A tab in a line separates its columns."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

TODAY = date(2026, 3, 18)
_CENT = Decimal("0.01")
_GOODS = {
    "CLP": ["PAN MARRAQUETA", "LECHE ENTERA 1L", "PALTA HASS", "COLGATE TOTAL 12", "BEBIDA 1.5 LT", "QUESO GAUDA"],
    "MXN": ["TORTILLA MAIZ 1KG", "REFRESCO 600ML", "FRIJOL NEGRO", "CREMA TOTAL 12", "JABON BARRA", "HUEVO 18 PZAS"],
    "USD": ["BANANAS", "2% MILK GAL", "TOTAL CEREAL", "SIRLOIN TIP", "PAPER TOWELS 6PK", "CASHEWS 8OZ"],
}


@dataclass
class Sale:
    """Random goods, and the sums that a till would print for them."""

    currency: str
    random: object

    def __post_init__(self):
        self.day = TODAY - timedelta(days=self.random.randrange(60))
        self.unit = Decimal(1) if self.currency == "CLP" else _CENT
        step, most = {"CLP": (10, 2500), "MXN": (50, 900), "USD": (1, 4000)}[self.currency]
        names = self.random.sample(_GOODS[self.currency], self.random.randint(2, 6))
        self.goods = [(name, self.random.randint(30, most) * step * self.unit) for name in names]
        self.sum = sum(price for _, price in self.goods)
        # Chilean and Mexican prices include the tax.
        self.tax = self.part({"CLP": 19 / 119, "MXN": 16 / 116, "USD": 0.0825}[self.currency])
        self.total = self.sum + self.tax if self.currency == "USD" else self.sum
        self.net = self.total - self.tax
        note = {"CLP": 10_000, "MXN": 200, "USD": 20}[self.currency]
        self.cash = (self.total // note + 1) * note
        self.change = self.cash - self.total

    def part(self, share):
        return (self.sum * Decimal(share)).quantize(self.unit)

    def __call__(self, amount):
        return f"{amount:,.0f}".replace(",", ".") if self.currency == "CLP" else f"{amount:,.2f}"

    def items(self, form="{name}\t{price}"):
        return "\n".join(form.format(name=name, price=self(price)) for name, price in self.goods)

    def paper(self, merchant, text, total=None):
        lines = [line.strip(" ") for line in text.strip().splitlines()]
        return Paper(lines, merchant, self.day, total or self.total, self.currency)


@dataclass
class Paper:
    lines: list
    merchant: str
    day: date
    total: Decimal
    currency: str


def in_words(number):
    small = "UN DOS TRES CUATRO CINCO SEIS SIETE OCHO NUEVE DIEZ ONCE DOCE TRECE CATORCE QUINCE"
    names = dict(enumerate(small.split(), 1)) | {20: "VEINTE", 100: "CIEN"}
    tens = ["", "DIECI", "VEINTI", "TREINTA", "CUARENTA", "CINCUENTA", "SESENTA", "SETENTA", "OCHENTA", "NOVENTA"]
    if number in names or not number:
        return names.get(number, "")
    if number >= 1000:
        return f"{in_words(number // 1000)} MIL {in_words(number % 1000)}".strip()
    if number >= 100:
        odd = {1: "CIENTO", 5: "QUINIENTOS", 7: "SETECIENTOS", 9: "NOVECIENTOS"}
        return f"{odd.get(number // 100, names[number // 100] + 'CIENTOS')} {in_words(number % 100)}".strip()
    return tens[number // 10] + (" Y " if number > 30 and number % 10 else "") + in_words(number % 10)


def boleta(random):
    s = Sale("CLP", random)
    text = f"""
        R.U.T.: 76.543.210-K
        BOLETA ELECTRÓNICA N° 482913
        S.I.I. - ÑUÑOA
        SUPERMERCADO EL ÑANDÚ LTDA.
        Av. Irarrázaval 2840
        Fecha: {s.day:%d/%m/%Y}\tHora: 18:42
        {s.items()}
        NETO\t$ {s(s.net)}
        IVA 19%\t$ {s(s.tax)}
        TOTAL\t$ {s(s.total)}
        EFECTIVO\t$ {s(s.cash)}
        VUELTO\t$ {s(s.change)}
        Timbre Electrónico SII
        Res. 80 del 22-08-2014"""
    return s.paper("Supermercado El Ñandú", text)


def voucher(random):
    s = Sale("CLP", random)
    tip = s.part(0.1)
    text = f"""
        TRANSBANK
        VENTA - COPIA CLIENTE
        TARJETA DE DEBITO
        CAFE LA PERGOLA SPA
        77.120.455-3
        VALIDO COMO BOLETA
        FECHA\tHORA\tTERMINAL
        {s.day:%d/%m/%y}\t13:05:44\t40218873
        NUMERO DE TARJETA\t************4417
        MONTO VENTA\t${s(s.net)}
        IVA\t${s(s.tax)}
        PROPINA\t${s(tip)}
        TOTAL\t${s(s.total + tip)}
        CODIGO DE AUTORIZACION\t604112"""
    return s.paper("Cafe La Pergola", text, s.total + tip)


def precuenta(random):
    s = Sale("CLP", random)
    text = f"""
        Fuente Los Aromos
        RUT 76.001.982-5
        Mesa 12\t{s.day:%d-%m-%Y} 21:10
        Detalle\tTotal
        {s.items()}
        Total\t${s(s.total)}
        Propina sugerida 10%\t${s(s.part(0.1))}
        Total con propina\t${s(s.total + s.part(0.1))}"""
    return s.paper("Fuente Los Aromos", text)


def ticket(random):
    s = Sale("MXN", random)
    text = f"""
        ABARROTES DON CHUY S.A. DE C.V.
        RFC: ADC040917QK2
        Calle Hidalgo 215 Col. Centro C.P. 44100
        Ticket 00931\t{s.day:%d/%m/%Y} 09:15
        CANT DESCRIPCION\tIMPORTE
        {s.items("1 {name}" + chr(9) + "${price}")}
        SUBTOTAL\t${s(s.net)}
        IVA 16%\t${s(s.tax)}
        TOTAL\t${s(s.total)}
        EFECTIVO\t${s(s.cash)}
        CAMBIO\t${s(s.change)}
        {in_words(int(s.total))}
        PESOS {s(s.total)[-2:]}/100 M.N.
        TOTAL DE ARTICULOS\t{len(s.goods)}"""
    return s.paper("Abarrotes Don Chuy", text)


def grocery(random):
    s = Sale("USD", random)
    text = f"""
        WELCOME TO
        MAPLE STREET MARKET #214
        410 Maple St
        Austin, TX 78704
        {s.items("{name}" + chr(9) + "{price} F")}
        SUBTOTAL\t{s(s.net)}
        TAX 1  8.250 %\t{s(s.tax)}
        **** TOTAL\t{s(s.total)}
        CASH TEND\t{s(s.cash)}
        CHANGE DUE\t{s(s.change)}
        TOTAL SAVINGS\t{s(s.part(1.3))}
        {s.day:%m/%d/%y}\t17:31:02
        RETURN BY {s.day + timedelta(days=30):%m/%d/%y}"""
    return s.paper("Maple Street Market", text)


def diner(random):
    s = Sale("USD", random)
    tips = "\n".join(f"{n}%: Tip ${s(s.part(n / 100))}\tTotal ${s(s.total + s.part(n / 100))}" for n in (18, 22))
    text = f"""
        Rosie's Diner
        Portland, OR 97205
        Server: Kim\t{s.day:%b %d, %Y}
        {s.items()}
        Subtotal\t${s(s.net)}
        Sales Tax\t${s(s.tax)}
        Total\t${s(s.total)}
        Tip\t${s(s.part(0.2))}
        Total\t${s(s.total + s.part(0.2))}
        {tips}"""
    return s.paper("Rosie's Diner", text, s.total + s.part(0.2))


LAYOUTS = [boleta, voucher, precuenta, ticket, grocery, diner]
