"""Wording for help, greetings and what was not understood."""

from collections.abc import Iterable

from bot.replies.voice import Data, Voice


def app_info(voice: Voice, data: Data) -> str:
    offered = {each["name"] for each in data["tools"]}
    names = [name for name in voice.keys("can") if name in offered]
    abilities = [f"• {voice.say(f'can.{name}')}: {_examples(voice, [name])}" for name in names]
    return "\n".join([voice.say("help.intro"), *abilities, "", voice.say("help.privacy")])


def greeting(voice: Voice, data: Data) -> str:
    name = f", {data['name']}" if data["name"] else ""
    return voice.say(f"greeting.{data['kind']}", name=name, example=_examples(voice, ["register_transaction"]))


def unknown(voice: Voice, data: Data) -> str:
    return voice.say(f"unknown.{data['reason']}", examples=_examples(voice, data["suggestions"]))


def _examples(voice: Voice, tools: Iterable[str]) -> str:
    return voice.say("help.or").join(f"“{voice.say(f'example.{name}')}”" for name in tools)
