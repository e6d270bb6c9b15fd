"""The process that `run` starts. It writes a line of JSON for each item, or else ends its errors with a reason."""

import importlib
import json
import sys
from contextlib import suppress

from finance.statements.reading.native import REFUSED
from finance.statements.reading.types import Unreadable

_MEMORY = 350 * 2**20
_MOST_OUTPUT = 60 * 2**20


def _main() -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    job, options = json.loads(sys.stdin.buffer.readline())
    reader = importlib.import_module(f"{__package__}.{job}")
    written, reason = 0, ""
    try:
        for item in reader.read(sys.stdin.buffer.read(), **options):
            written += sys.stdout.write(json.dumps(item) + "\n")
            if written > _MOST_OUTPUT:
                raise MemoryError
    except ImportError:
        raise
    except Unreadable as error:
        reason = error.reason
    except PermissionError:
        reason = "password"
    except MemoryError:
        reason = "unpacks_too_large"
    except BaseException as error:  # a panic in Rust is no Exception
        reason = "too_many_cells" if "Cell limit" in str(error) else "damaged"
    if reason:
        print(f"\n{reason}", file=sys.stderr)
        sys.exit(REFUSED)


if __name__ == "__main__":
    _main()
