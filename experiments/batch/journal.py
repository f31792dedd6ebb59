"""Finished points, kept in an SQLite file until the HDF5 file is whole.

Each point is one transaction, so a kill loses none. SQLite's exclusive lock keeps a second command out, and the
system lifts it when its holder dies.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from experiments.batch.outcome import STALLED, Outcome
from olg_support.errors import InputError, SolveError

FORMAT = "olg-journal 1"
_TABLES = (
    "CREATE TABLE about (format TEXT, fingerprint TEXT)",
    "CREATE TABLE outcomes (point INTEGER, thorough INTEGER, status TEXT, diagnosis TEXT, problem_year INTEGER, "
    "numbers BLOB, PRIMARY KEY (point, thorough))",
)


def journal_path(out: Path) -> Path:
    return out.resolve().with_name(f"{out.resolve().name}.journal")


class Journal:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._execute = connection.execute

    def __len__(self) -> int:
        return self._execute("SELECT count(*) FROM outcomes WHERE NOT thorough").fetchone()[0]

    def add(self, point: int, thorough: bool, outcome: Outcome) -> None:
        self._execute("INSERT INTO outcomes VALUES (?, ?, ?, ?, ?, ?)", (point, thorough, *outcome))

    def holds(self, point: int, thorough: bool) -> bool:
        found = self._execute("SELECT 1 FROM outcomes WHERE point = ? AND thorough = ?", (point, thorough))
        return found.fetchone() is not None

    def outcome(self, point: int) -> Outcome:
        """Of the thorough attempt, if there was one."""
        query = "SELECT status, diagnosis, problem_year, numbers FROM outcomes WHERE point = ? ORDER BY thorough DESC"
        return Outcome(*self._execute(query, (point,)).fetchall()[0])

    def stalled(self, most: int) -> list[int]:
        """The lowest points whose first attempt stalled."""
        query = "SELECT point FROM outcomes WHERE status = ? AND NOT thorough ORDER BY point LIMIT ?"
        return [point for (point,) in self._execute(query, (STALLED, most))]


@contextmanager
def open_journal(path: Path, fingerprint: str) -> Iterator[Journal]:
    """The journal is deleted when the block ends, unless it ends early with points that a repeat could use."""
    keep = True
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as connection:
            journal = _claimed(connection, path, fingerprint)
            try:
                yield journal
                keep = False
            except SolveError:
                keep = False  # the question has no answer, and a repeat would find the same
                raise
            finally:
                keep = keep and len(journal) > 0
    except sqlite3.Error as error:
        raise InputError(_explained(error, path)) from None
    except OSError as error:
        raise InputError(f"Cannot write in {path.parent}: {error.strerror or error}.") from None
    finally:
        if not keep:
            path.unlink(missing_ok=True)


def _claimed(connection: sqlite3.Connection, path: Path, fingerprint: str) -> Journal:
    execute, journal = connection.execute, Journal(connection)
    execute("PRAGMA locking_mode = EXCLUSIVE")  # before WAL, which then needs no shared memory
    tables = {name for (name,) in execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
    if tables and (tables != {"about", "outcomes"} or execute("SELECT format FROM about").fetchall() != [(FORMAT,)]):
        raise InputError(f"{path} is not a journal that this olg can read. Move it away, or choose another --out.")
    execute("PRAGMA journal_mode = WAL")
    execute("PRAGMA synchronous = NORMAL")
    execute("BEGIN EXCLUSIVE")
    for statement in () if tables else _TABLES:
        execute(statement)
    if len(journal) and execute("SELECT fingerprint FROM about").fetchall() != [(fingerprint,)]:
        raise InputError(
            f"{path} holds {len(journal)} finished points of a different batch: its scenario, settings or version of "
            "olg differ. Repeat that command to finish it, choose another --out, or delete the journal to start afresh."
        )
    execute("DELETE FROM about")
    execute("INSERT INTO about VALUES (?, ?)", (FORMAT, fingerprint))
    execute("COMMIT")
    return journal


def _explained(error: sqlite3.Error, path: Path) -> str:
    code = getattr(error, "sqlite_errorname", "")
    if code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        return f"{path} is in use by another olg command. Wait for it to end, or choose another --out."
    if code.startswith(("SQLITE_NOTADB", "SQLITE_CORRUPT")):
        return f"{path} is damaged, or is no journal ({error}). Move it away to start afresh."
    return f"Cannot write {path}: {error}. Check the folder and its free space; a repeat keeps the finished points."
