"""Wording for help, greetings and what was not understood."""

from collections.abc import Iterable

from bot.replies.manner import with_usted
from bot.replies.voice import Data, Voice

_FREE_VALUES = ("assistant_name", "intensity")


def app_info(voice: Voice, data: Data) -> str:
    intro = voice.say("help.intro", name=data["assistant_name"])
    answer = with_usted(data["answer"]) if voice.usted else data["answer"]
    if data["topic"] == "start":
        return f"{answer} {voice.say('help.for_example', example=_examples(voice, ['register_transaction']))}"
    if data["topic"] != "abilities":
        return f"{intro} {answer}" if data["topic"] == "about" else answer
    offered = {each["name"] for each in data["tools"]}
    names = [name for name in voice.keys("can") if name in offered]
    abilities = [f"• {voice.say(f'can.{name}')}: {_examples(voice, [name])}" for name in names]
    return "\n".join([f"{intro} {answer}", *abilities, "", voice.say("help.files"), voice.say("help.privacy")])


def greeting(voice: Voice, data: Data) -> str:
    name = f", {data['name']}" if data["name"] else ""
    example = _examples(voice, ["register_transaction"])
    return voice.say(f"greeting.{data['kind']}", name=name, assistant=data["assistant_name"], example=example)


def persona_was_set(voice: Voice, data: Data) -> str:
    keys = (f"persona.{name}" if name in _FREE_VALUES else f"persona.{name}_{data[name]}" for name in data["changed"])
    facts = [voice.say(key, name=data["assistant_name"], percent=round(data["intensity"] * 100)) for key in keys]
    return voice.say("preference.set", facts=voice.join(facts)) if facts else voice.say("notice.done")


def habits(voice: Voice, data: Data) -> str:
    streak = {0: "none", 1: "one"}.get(data["streak_days"], "many")
    return f"{voice.say(f'habits.streak_{streak}', **data)} {voice.say('habits.week', **data)}"


def unknown(voice: Voice, data: Data) -> str:
    return voice.say(f"unknown.{data['reason']}", examples=_examples(voice, data["suggestions"]))


def _examples(voice: Voice, tools: Iterable[str]) -> str:
    return voice.say("help.or").join(f"“{voice.say(f'example.{name}')}”" for name in tools)
