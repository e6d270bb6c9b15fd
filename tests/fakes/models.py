"""A model server that says what a test tells it to, and refuses what the real ones refuse."""

import base64
import json
import re
import time
from contextlib import suppress
from dataclasses import dataclass, field
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler
from itertools import count

from tests.fakes.server import LocalServer

KEY = "sk-test-0123456789abcdef"
USAGE = {"prompt_tokens": 900, "completion_tokens": 40, "total_tokens": 940}

_REFUSED_OPTIONS = ("max_tokens", "stop", "temperature")
_NOT_IN_GEMINI = re.compile(r'"(\$ref|\$defs|additionalProperties|exclusiveM\w+)"')
_SIZES = ("auto", "1024x1024", "1536x1024", "1024x1536")
_ids = count(1)


@dataclass
class Answer:
    text: str = ""
    calls: list = field(default_factory=list)  # pairs of a name and its arguments, as a dict or as raw text
    finish: str = ""
    status: int = 200
    raw: bytes = b""
    picture: bytes = b""
    delay: float = 0
    pause: float = 0  # between the pieces of a body
    is_cut: bool = False  # a stream that ends early
    usage: dict | None = field(default_factory=lambda: USAGE)


def says(text, **options):
    return Answer(text, **options)


def calls(name, /, **arguments):
    return Answer(calls=[(name, arguments)])


def paints(picture, **options):
    return Answer(picture=picture, **options)


def fails(status, message=""):
    return Answer(message, status=status)


class Refusal(Exception):
    def __init__(self, message, status=400, param=None):
        self.message, self.status, self.param = message, status, param


class FakeModels(LocalServer):
    """`script` is its answers, in order. One may be a function of the request. With none left, `otherwise` is used."""

    def __init__(self, *, is_gemini=False):
        super().__init__(_Handler)
        self.is_gemini = is_gemini
        self.key = KEY
        self.context_tokens = 4000
        self.efforts_with_tools = None  # those that Chat Completions takes; None in the list is leaving it out
        self.script, self.otherwise = [], None
        self.requests, self.refusals, self.unscripted = [], [], []
        self._signatures = {}
        self._server.fake = self
        self.url += "/v1"

    def will(self, *answers):
        self.script += answers

    @property
    def offered(self):
        return [tool["function"]["name"] for tool in self.requests[-1]["tools"]]

    @property
    def system(self):
        return self.requests[-1]["messages"][0]["content"]

    def answer(self, path, headers, body):
        if headers.get("Authorization") != f"Bearer {self.key}":
            raise Refusal(f"Incorrect API key provided: {headers.get('Authorization')}", 401)
        if self.is_gemini and not path.endswith(("/chat/completions", "/images/generations")):
            raise Refusal("Not found", 404)
        if path.endswith("/chat/completions"):
            self._check_chat(body)
        if "/images/" in path:
            self._check_image(path, body)
        self.requests.append(body | {"path": path})
        answer = self.script.pop(0) if self.script else self.otherwise
        if answer is None:
            self.unscripted.append(body)
            raise Refusal("The test scripted no answer", 500)
        answer = answer(body) if callable(answer) else answer
        time.sleep(answer.delay)
        if answer.status != 200:
            raise Refusal(answer.text or "Something is wrong", answer.status)
        return answer

    def tool_calls(self, answer):
        made = []
        for name, arguments in answer.calls:
            text = arguments if isinstance(arguments, str) else json.dumps(arguments)
            made.append({"id": f"call_{next(_ids)}", "type": "function", "function": {"name": name, "arguments": text}})
        if made and self.is_gemini:
            self._signatures[made[0]["id"]] = signature = f"signed/{next(_ids)}=="
            made[0]["extra_content"] = {"google": {"thought_signature": signature}}
        return made

    def _check_chat(self, body):
        tools, effort = body.get("tools", []), body.get("reasoning_effort")
        if refused := [name for name in _REFUSED_OPTIONS if name in body]:
            raise Refusal(f"Unsupported parameter: {refused[0]}", param=refused[0])
        if effort == "minimal":
            raise Refusal(
                "Thinking level MINIMAL is not supported" if self.is_gemini else "Unsupported reasoning_effort"
            )
        if tools and self.efforts_with_tools is not None and effort not in self.efforts_with_tools:
            raise Refusal("Function tools with reasoning_effort are not supported", param="reasoning_effort")
        if not all(re.fullmatch(r"[\w-]{1,64}", tool["function"]["name"]) for tool in tools):
            raise Refusal("Invalid tool name")
        if self.is_gemini and _NOT_IN_GEMINI.search(json.dumps(tools)):
            raise Refusal("Invalid JSON payload received. Unknown name in parameters")
        texts = [message for message in body["messages"] if not isinstance(message["content"], list)]
        if len(json.dumps([texts, tools], ensure_ascii=False, separators=(",", ":"))) / 3.2 > self.context_tokens - 200:
            raise Refusal("exceed_context_size_error")
        self._check_history(body["messages"])

    def _check_image(self, path, body):
        if body.get("response_format") != ("b64_json" if self.is_gemini else None):
            raise Refusal("Unknown or missing parameter", param="response_format")
        if not 0 < len(body["prompt"]) <= 32_000 or body.get("size", "auto") not in _SIZES:
            raise Refusal("Invalid prompt or size")
        if path.endswith("/edits") and not re.match(rb"\x89PNG|\xff\xd8\xff|RIFF", body["image"][1]):
            raise Refusal("Unsupported image format", param="image")

    def _check_history(self, messages):
        unanswered = set()
        for message in messages:
            if message.keys() - {"role", "content", "tool_calls", "tool_call_id"}:
                raise Refusal("Unknown parameter in messages")
            if message["role"] == "tool" and message["tool_call_id"] in unanswered:
                unanswered.remove(message["tool_call_id"])
            elif unanswered or message["role"] == "tool":
                raise Refusal("Every tool call needs one result, right after it")
            for position, call in enumerate(message.get("tool_calls", [])):
                unanswered.add(call["id"])
                self._check_signature(call, is_first=position == 0)
        if unanswered or messages[-1]["role"] == "assistant":
            raise Refusal("The last message must be the user's, or a result")

    def _check_signature(self, call, is_first):
        given = call.get("extra_content", {}).get("google", {}).get("thought_signature")
        if not self.is_gemini and given:
            raise Refusal("Unknown parameter: extra_content")
        if (
            self.is_gemini
            and is_first
            and given != self._signatures.get(call["id"], "skip_thought_signature_validator")
        ):
            raise Refusal("Function call is missing a thought_signature")


class _Handler(BaseHTTPRequestHandler):
    disable_nagle_algorithm = True

    def do_POST(self):
        fake, body = self.server.fake, self._body()
        with suppress(ConnectionError):
            try:
                answer = fake.answer(self.path, self.headers, body)
            except Refusal as refusal:
                fake.refusals.append(refusal.message)
                error = {"error": {"message": refusal.message, "param": refusal.param, "code": None}}
                return self._send([json.dumps([error] if fake.is_gemini else error).encode()], status=refusal.status)
            if answer.raw:
                return self._send([answer.raw], kind="text/html")
            if body.get("stream"):
                return self._send(self._events(fake, answer), kind="text/event-stream", pause=answer.pause)
            whole = json.dumps(self._whole(fake, answer)).encode()
            return self._send([b" "] * (50 if answer.pause else 0) + [whole], pause=answer.pause)
        return None

    def _body(self):
        content, kind = self.rfile.read(int(self.headers["Content-Length"])), self.headers["Content-Type"]
        if kind == "application/json":
            return json.loads(content)
        form = message_from_bytes(f"Content-Type: {kind}\r\n\r\n".encode() + content, policy=policy.HTTP)
        return {
            part.get_param("name", header="content-disposition"): (
                (part.get_filename(), part.get_payload(decode=True)) if part.get_filename() else part.get_content()
            )
            for part in form.iter_parts()
        }

    def _whole(self, fake, answer):
        made = fake.tool_calls(answer)
        if self.path.endswith("/audio/transcriptions"):
            return {"text": answer.text}
        if "/images/" in self.path:
            usage = {} if fake.is_gemini else {"usage": {"input_tokens": 20, "output_tokens": 1000}}
            return {"data": [{"b64_json": base64.b64encode(answer.picture).decode()}], **usage}
        if self.path.endswith("/responses"):
            output = [{"type": "reasoning", "encrypted_content": "sealed"}]
            output += [{"type": "function_call", "call_id": call["id"], **call["function"]} for call in made]
            output += [] if made else [{"type": "message", "content": [{"type": "output_text", "text": answer.text}]}]
            return {"status": "completed", "output": output, "usage": {"input_tokens": 900, "output_tokens": 40}}
        message = {"role": "assistant", "content": answer.text or None} | ({"tool_calls": made} if made else {})
        return {"choices": [{"message": message, "finish_reason": _finish(fake, answer)}], "usage": answer.usage}

    def _events(self, fake, answer):
        deltas = [{"content": piece} for piece in re.findall(r".{1,7}", answer.text, re.DOTALL)]
        for index, call in enumerate(fake.tool_calls(answer)):
            place, signature = {} if fake.is_gemini else {"index": index}, call.pop("extra_content", None)
            arguments, call["function"]["arguments"] = call["function"]["arguments"], ""
            pieces = [call, *({"function": {"arguments": part}} for part in re.findall(r".{1,9}", arguments))]
            pieces += [{"extra_content": signature}] if signature else []
            deltas += [{"tool_calls": [place | piece]} for piece in pieces]
        chunks = [{"choices": [{"index": 0, "delta": delta}]} for delta in deltas]
        if answer.is_cut:
            return [f"data: {json.dumps(chunk)}\n\n".encode() for chunk in chunks[:-1]]
        chunks.append({"choices": [{"index": 0, "delta": {}, "finish_reason": _finish(fake, answer)}]})
        chunks.append({"choices": [], "usage": answer.usage})
        return [*(f"data: {json.dumps(chunk)}\n\n".encode() for chunk in chunks), b"data: [DONE]\n\n"]

    def _send(self, pieces, status=200, kind="application/json", pause=0):
        self.send_response(status)
        self.send_header("Content-Type", kind)
        self.end_headers()
        for piece in pieces:
            self.wfile.write(piece)
            time.sleep(pause)

    def log_message(self, *args):
        pass


def _finish(fake, answer):
    return answer.finish or ("tool_calls" if answer.calls and not fake.is_gemini else "stop")
