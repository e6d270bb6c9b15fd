"""Receipts kept apart for measuring. Once a rule is changed to suit one, move it to `layouts` and write another."""

from tests.bot.media.layouts import Sale, in_words


def pharmacy(random):
    s = Sale("CLP", random)
    saving = s.part(0.15)
    text = f"""
        FARMACIAS CORDILLERA S.A.
        RUT: 81.337.900-2
        Casa Matriz: Los Carrera 118, Temuco
        Bol. Electronica: 7731902\tCaja: 4
        Emision {s.day:%d-%m-%Y}\t11:52
        {s.items()}
        SUB TOTAL $\t{s(s.total)}
        DCTO. CONVENIO $\t-{s(saving)}
        TOTAL BOLETA $\t{s(s.total - saving)}
        T. DEBITO $\t{s(s.total - saving)}
        VUELTO $\t0
        UD. AHORRO HOY $ {s(saving)}
        Total puntos\t18.204"""
    return s.paper("Farmacias Cordillera", text, s.total - saving)


def corner_shop(random):
    s = Sale("CLP", random)
    text = f"""
        Almacén Doña Inés
        12.884.310-6
        Giro: venta de abarrotes
        BOLETA ELECTRÓNICA NÚMERO: 5.118
        Fecha: {s.day:%Y-%m-%d}
        Medio de pago: Efectivo
        Venta\t$ {s(s.total)}
        El IVA incluido en esta boleta es
        de: $ {s(s.tax)}
        Verifique documento en sii.cl"""
    return s.paper("Almacén Doña Inés", text)


def hardware_shop(random):
    s = Sale("CLP", random)
    text = f"""
        FERRETERIA EL ROBLE\tR.U.T. 77.450.021-9
        Prat 960, Valdivia\tFACTURA ELECTRONICA
        Fecha Emisión: {s.day:%d.%m.%Y}
        Descripción\tCant.\tValor
        {s.items("{name}" + chr(9) + "1" + chr(9) + "{price}")}
        \tMonto Neto:\t{s(s.net)}
        \tMonto Exento:\t0
        \tI.V.A. 19%:\t{s(s.tax)}
        \tMonto Total:\t{s(s.total)}
        Paga con:\t{s(s.cash)}
        Su vuelto:\t{s(s.change)}"""
    return s.paper("Ferreteria El Roble", text)


def convenience_store(random):
    s = Sale("MXN", random)
    text = f"""
        Tiendas La Esquina, S.A. de C.V.
        (TLE-980312-8N1)
        Régimen General de Ley
        Cajero 2\t{s.day:%d/%m/%Y}\t22:07
        {s.items("{name}" + chr(9) + "1" + chr(9) + "{price}")}
        REDONDEO:\t0.00
        TOTAL VENTA: $\t{s(s.total)}
        PAGO EN M.N.: $\t{s(s.cash)}
        SU CAMBIO: $\t{s(s.change)}
        IVA INCLUIDO: $\t{s(s.tax)}
        Fol_Vta: 3319204\tID=10MTY50"""
    return s.paper("Tiendas La Esquina", text)


def taqueria(random):
    s = Sale("MXN", random)
    text = f"""
        TAQUERIA LOS COMPADRES
        R.F.C. GOMA750214H36
        MESA: 7\tPERSONAS: 3
        {s.day:%d/%m/%y} 02:41:10 PM
        {s.items("2 {name}" + chr(9) + "${price}")}
        ==========================
        TOTAL: ${s(s.total)}
        ==========================
        SON: {in_words(int(s.total))} PESOS
        {s(s.total)[-2:]}/100 M.N.
        SUBTOTAL:${s(s.net)}\tIVA:${s(s.tax)}
        PROPINA NO INCLUIDA"""
    return s.paper("Taqueria Los Compadres", text)


def petrol_station(random):
    s = Sale("MXN", random)
    text = f"""
        SERVICIO LAS TORRES SA DE CV
        RFC SLT0106113B7\tE.S. 08841
        FECHA {s.day:%Y/%m/%d} 07:55
        PRODUCTO\tLITROS\tPRECIO
        MAGNA\t{float(s.total) / 23.99:.3f}\t23.99
        Sub-Total\t{s(s.net)}
        I.V.A.\t{s(s.tax)}
        Importe Total\t{s(s.total)}
        Recibido\t{s(s.cash)}
        Cambio\t{s(s.change)}"""
    return s.paper("Servicio Las Torres", text)


def drugstore(random):
    s = Sale("USD", random)
    text = f"""
        HARBOR DRUG
        88 PIER AVE, SALEM MA 01970
        REG#03 TRN#5521 STR#0917
        {s.items("1 {name}" + chr(9) + "{price}T")}
        {len(s.goods)} ITEMS
        SUBTOTAL\t{s(s.net)}
        MA 8.25% TAX\t{s(s.tax)}
        BALANCE DUE\t{s(s.total)}
        MASTERCARD ****9034\t{s(s.total)}
        CHANGE\t.00
        YEAR TO DATE TOTAL SAVINGS\t412.77
        {s.day:%B %d, %Y}\t6:14 PM"""
    return s.paper("Harbor Drug", text)


def card_slip(random):
    s = Sale("USD", random)
    tip = s.part(0.18)
    text = f"""
        Blue Heron Grill
        Madison, WI 53703
        Date: {s.day:%m-%d-%Y}\tTime: 8:20PM
        Card Type:\tVISA
        Acct #:\tXXXXXXXXXXXX2210
        Auth Code:\t081544
        Amount:\t{s(s.total)}
        + Gratuity:\t{s(tip)}
        = Total:\t{s(s.total + tip)}
        I agree to pay the above total amount
        Guest Copy"""
    return s.paper("Blue Heron Grill", text, s.total + tip)


LAYOUTS = [pharmacy, corner_shop, hardware_shop, convenience_store, taqueria, petrol_station, drugstore, card_slip]
