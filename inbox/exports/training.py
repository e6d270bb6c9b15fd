"""Rated replies as JSONL for SFT, DPO and KTO, in TRL's conversational form or in OpenAI's.

A turn teaches two things apart: which tools to call for a message, and what to say once they have answered.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import Exists, OuterRef, QuerySet

from inbox.exports.chats import Chat
from inbox.exports.records import to_json
from inbox.models import ChatSession, Feedback, Rating, Reason, Role
from inbox.models.sessions import WITHHELD

NEVER_TRAINED_ON = ("whatsapp",)  # its terms forbid that, even with the personal details removed
GROUP_PREFIX = "telegram:-"

Message = dict[str, Any]
Calls = Sequence[Mapping[str, Any]]

_HISTORY = 10  # messages


@dataclass(frozen=True)
class Setting:
    """What the bot tells a model, which the inbox does not know, and whose form the file takes."""

    instruction: str = ""
    tools: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # each one's description and parameters
    for_openai: bool = False


@dataclass(frozen=True)
class _Lesson:
    """A point in a conversation, with a right next message, a wrong one, or both."""

    prompt: list[Message]
    right: Message | None = None
    wrong: Message | None = None


def trainable(sessions: QuerySet[ChatSession]) -> QuerySet[ChatSession]:
    """Someone with no account has had no way to opt out, and a group holds the words of several people."""
    is_rated = Exists(Feedback.objects.filter(message__session=OuterRef("pk")))
    sessions = sessions.filter(is_rated, user__allows_training=True).exclude(pk__startswith=GROUP_PREFIX)
    return sessions.exclude(channel__in=NEVER_TRAINED_ON)


def lines(chats: Iterable[Chat], format: str, setting: Setting) -> Iterator[str]:
    for chat in chats:
        for lesson in _lessons(chat, setting):
            for example in _examples(lesson, format, setting):
                yield to_json(example) + "\n"


def _examples(lesson: _Lesson, format: str, setting: Setting) -> Iterator[dict[str, Any]]:
    prompt, right, wrong = lesson.prompt, lesson.right, lesson.wrong
    tools = _tools([*prompt, right or {}, wrong or {}], setting)
    if format == "kto":
        for answer, label in ((right, True), (wrong, False)):
            if answer:
                yield {"prompt": prompt, "completion": [answer], "label": label, **tools}
    elif format == "sft" and right:
        # Nobody rated the earlier replies.
        unrated = {"weight": 0} if setting.for_openai else {}
        earlier = [each | unrated if each["role"] == Role.ASSISTANT else each for each in prompt]
        yield {"messages": [*earlier, right], **tools}
    elif format == "dpo" and right and wrong and setting.for_openai:
        yield {"input": {"messages": prompt, **tools}, "preferred_output": [right], "non_preferred_output": [wrong]}
    elif format == "dpo" and right and wrong:
        yield {"prompt": prompt, "chosen": [right], "rejected": [wrong], **tools}


def _lessons(chat: Chat, setting: Setting) -> Iterator[_Lesson]:
    history: list[Message] = []
    for line in chat["messages"]:
        if line["role"] not in (Role.USER, Role.ASSISTANT):
            continue
        if line.get("feedback") and line["content"] != WITHHELD and history and history[-1]["role"] == Role.USER:
            recent = history[-_HISTORY:]
            recent = recent[next(at for at, each in enumerate(recent) if each["role"] == Role.USER) :]
            today = line["sent_at"].astimezone(ZoneInfo(chat["timezone"])).date()
            day = f"\n\nToday is {today}. The person's locale is {chat['locale']}."
            system = [{"role": "system", "content": setting.instruction.strip() + day}] if setting.instruction else []
            yield from _lessons_of(line, [*system, *recent], setting)
        history.append({"role": line["role"], "content": line["content"]})


def _lessons_of(reply: Message, prompt: list[Message], setting: Setting) -> Iterator[_Lesson]:
    # A reviewer's word outweighs the user's thumb, and a correction outweighs a bare rating.
    feedback = max(
        reversed(reply["feedback"]),
        key=lambda each: (each["by_staff"], each["right_calls"] is not None or bool(each["better_reply"])),
    )
    trace, said, better = reply.get("trace", {}), _saying(reply["content"]), feedback["better_reply"]
    reading, right_calls = trace.get("reading", {}), feedback["right_calls"]
    calls = [call for call in reading.get("calls", []) if call["name"] != "unknown"]
    if right_calls is not None and _named(right_calls) != _named(calls):
        wrong = _calling(calls, setting) if calls else said
        right = _calling(right_calls, setting) if right_calls else _saying(better) if better else None
        yield _Lesson(prompt, right, wrong)
        if right_calls and better:  # the results that it should have had are not known
            yield _Lesson(prompt, _saying(better), said)
        return
    is_good = feedback["rating"] == Rating.GOOD
    answered = [*prompt, *_tool_steps(calls, trace.get("results", []), setting)]
    if is_good and len(answered) > len(prompt):
        yield _Lesson(prompt, _calling(calls, setting))
    if better and better != reply["content"]:
        yield _Lesson(answered, _saying(better), said)
    elif is_good:
        yield _Lesson(answered, said)
    else:
        # Unless it was the wording, the reply may be a true account of a wrong call.
        yield _Lesson(answered if feedback["reason"] == Reason.WORDING else prompt, wrong=said)


def _named(calls: Calls) -> list[tuple[str, Any]]:
    return [(call["name"], call.get("arguments") or {}) for call in calls]


def _saying(content: str) -> Message:
    return {"role": "assistant", "content": content}


def _calling(calls: Calls, setting: Setting) -> Message:
    functions = [
        {"name": name, "arguments": to_json(each) if setting.for_openai else each} for name, each in _named(calls)
    ]
    tool_calls = [{"id": _call_id(at), "type": "function", "function": each} for at, each in enumerate(functions)]
    return {"role": "assistant", "content": "", "tool_calls": tool_calls}


def _tool_steps(calls: Calls, results: Calls, setting: Setting) -> list[Message]:
    """A reply's figures come from these. Without them, a model would be taught to make figures up."""
    if not calls or [call["name"] for call in calls] != [result["name"] for result in results]:
        return []
    answers = [
        {"role": "tool", "tool_call_id": _call_id(at), "content": to_json(each.get("data", each.get("error")))}
        | ({} if setting.for_openai else {"name": each["name"]})
        for at, each in enumerate(results)
    ]
    return [_calling(calls, setting), *answers]


def _call_id(index: int) -> str:
    return f"call_{index + 1}"


def _tools(messages: Iterable[Message], setting: Setting) -> dict[str, Any]:
    """Those that the example calls. All of them would make every line a hundred times longer."""
    called = dict.fromkeys(call["function"]["name"] for each in messages for call in each.get("tool_calls", ()))
    tools = [
        {"type": "function", "function": {"name": name, **setting.tools[name]}}
        for name in called
        if name in setting.tools
    ]
    return {"tools": tools} if tools else {}
