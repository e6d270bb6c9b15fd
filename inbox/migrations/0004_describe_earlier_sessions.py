from typing import Any

from django.db import migrations
from django.db.models import Count, OuterRef, Subquery, Value
from django.db.models.functions import Coalesce, Left

from inbox.models.sessions import new_alias


def describe(apps: Any, schema_editor: Any) -> None:
    sessions, messages, traces = (
        apps.get_model("inbox", name).objects for name in ("ChatSession", "ChatMessage", "Trace")
    )
    for session_id in list(sessions.values_list("pk", flat=True)):
        sessions.filter(pk=session_id).update(alias=new_alias())
    traces.exclude(error="").update(signs=128)  # Sign.ERROR
    said = messages.filter(session=OuterRef("pk"), role="user").reverse().values(start=Left("content", 200))[:1]
    turns = traces.filter(session=OuterRef("pk")).values("session").annotate(count=Count("pk")).values("count")
    sessions.update(last_said=Coalesce(Subquery(said), Value("")), turns=Coalesce(Subquery(turns), 0))


class Migration(migrations.Migration):
    dependencies = [("inbox", "0003_triage_claims_and_readings")]

    operations = [migrations.RunPython(describe, migrations.RunPython.noop)]
