"""A real llama.cpp server. These prove the protocol, and ask nothing of the model that a tiny one cannot do."""

import os
import subprocess
from contextlib import suppress

import pytest
import requests

from bot.llm import client, endpoints, status
from bot.llm.exchange import Request, arguments_of
from inbox.models import ModelCall
from tests.bot.llm.helpers import PUZZLING, notes
from tests.services import free_port, wait_until

pytestmark = pytest.mark.llama

SECONDS = 300
RECORD = {
    "name": "record_expense",
    "description": "Record money that was spent.",
    "parameters": {"type": "object", "properties": {"amount": {"type": "integer"}}, "required": ["amount"]},
}
SPENT = {"role": "user", "content": "I spent 12 dollars."}


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    program, model = os.environ.get("TEST_LLAMA_SERVER"), os.environ.get("TEST_LLAMA_MODEL")
    assert program, "TEST_LLAMA_SERVER must name the program llama-server"
    assert model, "TEST_LLAMA_MODEL must name a GGUF file whose chat template takes tools"
    port, log = free_port(), tmp_path_factory.mktemp("llama") / "server.log"
    options = f"--host 127.0.0.1 --port {port} --jinja --ctx-size 4096 --parallel 1 --temp 0 --n-predict 120"

    def is_up():
        assert server.poll() is None, log.read_text()[-2000:]
        with suppress(requests.RequestException), requests.Session() as session:
            session.trust_env = False  # no proxy
            return session.get(f"http://127.0.0.1:{port}/health", timeout=5).ok

    with log.open("wb") as output:
        server = subprocess.Popen([program, "--model", model, *options.split()], stdout=output, stderr=output)
    try:
        wait_until(is_up, "the model is loaded", SECONDS)
        yield f"http://127.0.0.1:{port}/v1"
    finally:
        server.kill()
        server.wait()


@pytest.fixture
def llama(db, settings, address):
    settings.OPENAI_BASE_URL, settings.LLM_MODEL, settings.LLM_TIMEOUT_SECONDS = address, "local", SECONDS
    settings.LEASE_SECONDS = 3 * SECONDS  # no other thread can renew it inside a test's transaction
    (endpoint,) = endpoints.chain()
    return endpoint


def test_the_operators_trial_passes(llama):
    assert status.fault_of(llama) == ""


@pytest.mark.parametrize("listener", [None, lambda text: None], ids=["whole", "streamed"])
def test_a_tool_call_and_its_result(llama, listener):
    answer = client.complete(llama, Request([SPENT], [RECORD]), seconds=SECONDS, listener=listener)

    call = answer.tool_calls[0]
    assert (call["function"]["name"], arguments_of(call)) == ("record_expense", {"amount": 12})

    result = {"role": "tool", "tool_call_id": call["id"], "content": "Saved."}
    then = client.complete(llama, Request([SPENT, answer.as_message(), result], [RECORD]), seconds=SECONDS)
    assert then.usage.input_tokens > answer.usage.input_tokens


def test_a_streamed_reply(llama):
    pieces, question = [], {"role": "user", "content": "In one sentence, what is a budget?"}

    answer = client.complete(llama, Request([question]), seconds=SECONDS, listener=pieces.append)

    assert len(pieces) > 3
    assert pieces[-1] == answer.text
    assert answer.usage.output_tokens >= len(pieces)


def test_a_whole_turn_with_tallys_own_tools_fits_and_writes_nothing_unasked(llama, ana):
    events = ana.streams(PUZZLING)

    first = ModelCall.objects.earliest("pk")
    print(first.input_tokens, "tokens in;", notes(), events)
    assert "HTTP" not in first.error
    assert 1000 < first.input_tokens < 4000
    assert events[-1]["type"] == "done"
    assert ana.ledger() == []
