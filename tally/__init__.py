# Loaded with Django, so that every shared task binds to this app.
from tally.celery import app as celery_app

__all__ = ["celery_app"]
