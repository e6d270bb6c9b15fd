import pytest
from django.forms.models import model_to_dict
from django.utils import timezone
from django.utils.translation import gettext_lazy

from accounts import inserting
from bot.messages import Kind
from bot.models import InboundMessage

pytestmark = pytest.mark.django_db


def message(number, **columns):
    return InboundMessage(conversation_id="web:1", delivery_id=number, sent_at=timezone.now(), **columns)


def test_rows_are_stored_as_save_would_store_them(ana):
    columns = {"user": ana.user, "kind": Kind.TEXT, "text": gettext_lazy("100% '%s'"), "details": {"a": ["ñ", None]}}
    saved, inserted = message(1, **columns), message(2, **columns)
    inserted.sent_at, inserted.received_at = saved.sent_at, saved.received_at
    inserted.correlation_id = saved.correlation_id

    saved.save()
    inserting.insert([inserted])

    first, second = (model_to_dict(each) for each in InboundMessage.objects.order_by("pk"))
    assert second == first | {"id": inserted.pk, "delivery_id": "2"}


def test_each_row_gets_its_own_id():
    inserting.insert(rows := [message(number) for number in range(10)])

    assert dict(InboundMessage.objects.values_list("pk", "delivery_id")) == {r.pk: str(r.delivery_id) for r in rows}
