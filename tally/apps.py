import warnings

from django.apps import AppConfig


class TallyConfig(AppConfig):
    name = "tally"

    def ready(self) -> None:
        # WhiteNoise's files are small, so it does no harm that ASGI reads each one whole.
        warnings.filterwarnings("ignore", message="StreamingHttpResponse must consume synchronous iterators")
