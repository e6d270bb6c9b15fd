"""Which models there are to ask, in order, from the environment and the admin."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from urllib.parse import urlsplit

from django.conf import settings

from bot.models import ChatModel, ModelProvider, ModelSettings, ProviderKind

_OWN_ADDRESS: dict[str, str] = {
    ProviderKind.OPENAI: "https://api.openai.com/v1",
    ProviderKind.GEMINI: "https://generativelanguage.googleapis.com/v1beta/openai",
}
_DEFAULT_MODEL: dict[str, str] = {ProviderKind.OPENAI: "gpt-5.4-mini", ProviderKind.GEMINI: "gemini-3.8-flash"}


@dataclass(frozen=True)
class Endpoint:
    """One model on one server."""

    provider: str
    kind: str
    base_url: str
    key: str = field(repr=False)
    model: str = ""

    @property
    def label(self) -> str:
        return f"{self.provider}/{self.model}"

    @property
    def is_gemini(self) -> bool:
        """Also when it is reached as just another compatible server."""
        host = urlsplit(self.base_url).hostname or ""
        return self.kind == ProviderKind.GEMINI or host.endswith(".googleapis.com") or "gemini" in self.model

    @property
    def is_usable(self) -> bool:
        """A server of one's own may need no key."""
        return bool(self.base_url) and (bool(self.key) or self.base_url not in _OWN_ADDRESS.values())


def chain() -> list[Endpoint]:
    """The primary model, and then its fallbacks."""
    if settings.LLM_MODE == "off":
        return []
    listed = [of_model(model) for model in ChatModel.objects.select_related("provider")]
    known = servers()
    named = [_named(name, known, listed) for name in settings.LLM_MODEL.replace(",", " ").split() if known]
    covered = {each.provider for each in named}
    unlisted = [] if listed else [with_default_model(each) for each in known if each.provider not in covered]
    return [each for each in dict.fromkeys(named + listed + unlisted) if each.is_usable and each.model]


def painters(*, editing: bool = False) -> list[Endpoint]:
    """The image models, in order. Gemini's compatible API has no route for edits."""
    if not (settings.IMAGE_MODELS and (known := servers())):
        return []
    options = ModelSettings.load()
    openai = [each for each in known if each.key and each.kind == ProviderKind.OPENAI and not each.is_gemini]
    gemini = [each for each in known if each.key and each.is_gemini]
    found = [*_serving(options.image_model, known, openai), *_serving(options.gemini_image_model, known, gemini)]
    return [each for each in dict.fromkeys(found) if not (editing and each.is_gemini)]


def servers() -> list[Endpoint]:
    """Each provider that can be reached, with no model chosen."""
    every = [*from_environment().values(), *map(of_provider, ModelProvider.objects.order_by("pk"))]
    return [each for each in dict.fromkeys(every) if each.is_usable]


def of_model(model: ChatModel) -> Endpoint:
    return replace(of_provider(model.provider), model=model.name)


def of_provider(provider: ModelProvider) -> Endpoint:
    # The environment wins whole, so that no edit in the admin can send its key to another address.
    own = Endpoint(provider.name, provider.kind, _address(provider.kind, provider.base_url), provider.key)
    return from_environment().get(provider.kind, own)


def with_default_model(server: Endpoint) -> Endpoint:
    return replace(server, model=_DEFAULT_MODEL.get(ProviderKind.GEMINI if server.is_gemini else server.kind, ""))


def from_environment() -> dict[str, Endpoint]:
    given = {
        ProviderKind.OPENAI.value: (settings.OPENAI_BASE_URL, settings.OPENAI_API_KEY),
        ProviderKind.GEMINI.value: (settings.GEMINI_API_BASE, settings.GEMINI_API_KEY),
    }
    return {kind: Endpoint(kind, kind, _address(kind, url), key) for kind, (url, key) in given.items() if url or key}


def _address(kind: str, given: str) -> str:
    return given.rstrip("/") or ("" if settings.OFFLINE else _OWN_ADDRESS.get(kind, ""))


def _serving(names: str, known: list[Endpoint], usual: list[Endpoint]) -> Iterator[Endpoint]:
    """Of names between commas, provider/model is on that server, and any other on each of the usual ones."""
    by_provider = {each.provider: each for each in known}
    for name in filter(None, map(str.strip, names.split(","))):
        provider, _, model = name.partition("/")
        if model and provider in by_provider:
            yield replace(by_provider[provider], model=model)
        else:
            yield from (replace(each, model=name) for each in usual)


def _named(name: str, known: list[Endpoint], listed: list[Endpoint]) -> Endpoint:
    """LLM_MODEL gives a name alone, so its server is told from the name."""
    likely = [each for each in known if each.is_gemini == name.startswith("gemini")]
    return replace([*(each for each in listed if each.model == name), *likely, *known][0], model=name)
