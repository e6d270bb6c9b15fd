import os

from django.core.asgi import get_asgi_application

from accounts.api.body_limit import BodyLimit

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tally.settings")

application = BodyLimit(get_asgi_application())
