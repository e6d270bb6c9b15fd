import logging
import os
import subprocess
import sys
from contextlib import suppress

from celery import shared_task

from accounts.connections import release_connection
from accounts.processes import with_our_imports
from bot.pipeline.dispatch import SlowTask
from bot.pipeline.tasks import until_stopping
from tally.backups import rotation

logger = logging.getLogger(__name__)

_NIGHTLY = [sys.executable, "-P", "-c", "from tally.cli import main; main()", "backup", "--nightly"]


@shared_task(base=SlowTask)
def back_up_nightly() -> None:
    """In a process of its own, which takes no time from the turns and gives its memory back."""
    if not rotation.is_missing(rotation.last_night()):
        return
    release_connection()
    should_stop = until_stopping()
    environment = os.environ | with_our_imports()
    with subprocess.Popen(_NIGHTLY, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as child:
        while not should_stop():
            with suppress(subprocess.TimeoutExpired):
                said = child.communicate(timeout=0.5)[0].decode(errors="replace").strip()
                logger.log(logging.ERROR if child.returncode else logging.INFO, "Nightly backup: %s", said)
                return
        child.terminate()
