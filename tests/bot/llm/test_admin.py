import base64
import hashlib
from io import StringIO

import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from django.core.management import CommandError, call_command

from accounts import encryption
from bot.llm import prompts
from bot.models import ChatModel, ModelProvider, ModelSettings, PromptVersion
from tests.bot.llm.helpers import PUZZLING
from tests.factories import UserFactory
from tests.fakes.models import KEY, FakeModels, calls, says

SETTINGS = "/admin/bot/modelsettings/1/change/"


@pytest.fixture
def owner(client, db):
    client.force_login(UserFactory(is_staff=True, is_superuser=True))
    return client


@pytest.fixture
def server():
    with FakeModels() as fake:
        yield fake


@pytest.fixture
def provider(db, server):
    return ModelProvider.objects.create(name="Local", kind="compatible", base_url=server.url, key=KEY)


def save_provider(owner, provider, **changes):
    fields = {"name": provider.name, "kind": provider.kind, "base_url": provider.base_url} | changes
    page = owner.post(f"/admin/bot/modelprovider/{provider.pk}/change/", fields, follow=True)
    provider.refresh_from_db()
    return page.text


def save_settings(owner, provider, **changes):
    fields = {name: value or "" for name, value in owner.get(SETTINGS).context["adminform"].form.initial.items()}
    fields |= {f"{inline}-INITIAL_FORMS": 0 for inline in ("chat_models", "prices")}
    fields |= {"prices-TOTAL_FORMS": 0, "chat_models-TOTAL_FORMS": 1, "chat_models-0-provider": provider.pk}
    fields |= {"chat_models-0-name": "small", "chat_models-0-position": 1}
    return owner.post(SETTINGS, fields | changes, follow=True).text


def test_a_key_is_stored_as_salt_nonce_tag_and_ciphertext(settings):
    raw = base64.b64decode(encryption.encrypt("sk-secret"))

    key = hashlib.scrypt(settings.ENCRYPTION_SECRET.encode(), salt=raw[:16], n=2**14, r=8, p=1, dklen=32)
    opener = Cipher(algorithms.AES(key), modes.GCM(raw[16:28], raw[28:44])).decryptor()
    assert opener.update(raw[44:]) + opener.finalize() == b"sk-secret"


@pytest.mark.parametrize("stored", ["", "not base64!", "c2hvcnQ=", base64.b64encode(bytes(60)).decode(), "ñ"])
def test_a_damaged_key_reads_as_none(stored):
    assert encryption.decrypt(stored) is None


@pytest.mark.parametrize(("key", "shown"), [("123456789", "1234••••6789"), ("12345678", "••••••••"), ("1", "••••••••")])
def test_masking(key, shown):
    assert encryption.masked(key) == shown


def test_no_page_shows_a_key(owner, provider):
    for page in (
        owner.get("/admin/bot/modelprovider/").text,
        owner.get(f"/admin/bot/modelprovider/{provider.pk}/change/").text,
    ):
        assert "sk-t••••cdef" in page
        assert KEY not in page
        assert provider.encrypted_key not in page
    assert KEY not in save_provider(owner, provider, name="", new_key=KEY)


def test_saving_anything_else_keeps_the_key(owner, provider):
    save_provider(owner, provider, name="Renamed", base_url=f"{provider.base_url}/")
    save_settings(owner, provider, thinking_level="high")

    provider.refresh_from_db()
    assert (provider.name, provider.key, ModelSettings.load().thinking_level) == ("Renamed", KEY, "high")


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"base_url": "http://127.0.0.1:9/v1"}, ""),
        ({"kind": "openai"}, ""),
        ({"remove_key": "on"}, ""),
        ({"base_url": "http://127.0.0.1:9/v1", "new_key": "another"}, "another"),
        ({"base_url": "file:///etc/passwd"}, KEY),
    ],
)
def test_a_changed_address_clears_the_key(owner, provider, change, key):
    save_provider(owner, provider, **change)

    assert provider.key == key


def test_a_model_set_up_in_the_admin_is_tested_and_used(owner, provider, server, ana):
    server.will(calls("ping"), says("Ya veo."))

    assert "Local/small works." in save_settings(owner, provider, _test="1")
    assert ana.says(PUZZLING) == "Ya veo."
    assert "Local/small failed. HTTP 401" in save_provider(owner, provider, new_key="wrong-key", _test="1")


def test_a_key_that_cannot_be_decrypted_is_unset_and_the_doctor_says_so(provider, settings):
    ChatModel.objects.create(settings=ModelSettings.objects.create(), provider=provider, name="small")
    settings.ENCRYPTION_SECRET = "another secret"

    with pytest.raises(CommandError):
        call_command("doctor", stdout=(report := StringIO()))

    assert provider.key == ""
    assert "The key of Local cannot be decrypted" in report.getvalue()


def test_every_version_of_the_instruction_is_kept(owner):
    assert "a wrong entry is worse than a question" in owner.get("/admin/bot/promptversion/add/").text
    for text in ("First.", "Second."):
        owner.post("/admin/bot/promptversion/add/", {"text": text})
    first = PromptVersion.objects.get(text="First.")
    assert prompts.current().text == "Second."

    assert owner.post(f"/admin/bot/promptversion/{first.pk}/change/", {"text": "x"}).status_code == 403
    assert owner.post(f"/admin/bot/promptversion/{first.pk}/delete/", {"post": "yes"}).status_code == 403
    owner.post("/admin/bot/promptversion/", {"action": "put_in_use", "_selected_action": first.pk})

    assert (prompts.current().text, PromptVersion.objects.count()) == ("First.", 2)
