from django.db import connection

_A_MOMENT_MS = 500


def release_connection() -> None:
    """Hand a pooled connection back before waiting on anything else. The next query takes another."""
    if getattr(connection, "pool", None) and not connection.in_atomic_block:
        connection.close()


def leave_no_trace() -> None:
    """After a commit that deleted a secret. SQLite zeroes what is deleted, but its log has the earlier pages.

    Emptying the log waits for readers, and holds up writers meanwhile, so it is given up after a moment.
    """
    if connection.vendor != "sqlite" or connection.connection is None or connection.connection.in_transaction:
        return
    with connection.cursor() as cursor:
        (patience,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute(f"PRAGMA busy_timeout={_A_MOMENT_MS}")
        try:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        finally:
            cursor.execute(f"PRAGMA busy_timeout={patience}")
