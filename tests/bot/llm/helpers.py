from inbox.models import Trace
from tests.fakes.models import calls

# The parser only offers this one, so in `auto` it goes to the model.
UNSURE = "el ornitorrinco aquel me birló sin asco ni piedad 15 lucas"
SURE = "gasté 15 lucas en el super"
PUZZLING = "zarpazo cuántico del ornitorrinco"


def records(amount=15000, **more):
    return calls("register_transaction", **{"amount": amount, "category": "groceries", "description": "super", **more})


def notes():
    return Trace.objects.order_by("pk").last().reading["model"]
