"""A session is one person's. When its chat changes hands, it is set aside under another id and a new one begins."""

from inbox.models import ChatMessage, ChatSession, Trace

MARK = "@"


def set_aside(session: ChatSession) -> None:
    """It stays its user's, to export and to delete. Call it in a transaction."""
    live_id, kept_id = session.pk, f"{session.pk}{MARK}{session.alias}"
    columns = {field.attname: getattr(session, field.attname) for field in ChatSession._meta.concrete_fields}
    ChatSession.objects.create(**columns | {"session_id": kept_id})
    for model in (ChatMessage, Trace):
        model.objects.filter(session=live_id).update(session=kept_id)
    ChatSession.objects.filter(pk=live_id).delete()


def chat_of(session_id: str) -> str:
    """The id that the session had while it was live."""
    return session_id.partition(MARK)[0]
