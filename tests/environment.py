import os
from pathlib import Path

ROOT = Path(__file__).parents[1]
OPERATOR_SETTINGS = (
    *("APP_BASE_URL", "CORS_ORIGINS", "DATABASE_URL", "DEFAULT_PLAN", "DISABLE_AI", "EMAIL_URL", "ENCRYPTION_SECRET"),
    *("HOST", "LOG_LEVEL", "MULTI_INSTANCE", "PORT", "REDIS_URL", "SECRET_KEY", "TALLY_", "TELEGRAM_"),
    *("FRANKFURTER_", "MINDICADOR_", "LLM_", "OPENAI_", "GEMINI_", "WHATSAPP_", "GOOGLE_", "EMAIL_FROM", "FORWARDED_"),
    *("BRAVE_", "COINGECKO_", "FINNHUB_", "IMAGE_", "WAHA_", "YAHOO_"),
)


def clean_environment(data_folder: object, **settings: str) -> dict[str, str]:
    """The environment for a Tally process that knows nothing of this machine's own."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith((*OPERATOR_SETTINGS, "DJANGO_"))}
    return kept | {"TALLY_DATA_DIR": str(data_folder), "TALLY_ENV_FILE": os.devnull, "TALLY_OFFLINE": "1"} | settings
