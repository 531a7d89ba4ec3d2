"""Putting a built database in place of the published one, and keeping whatever a user made in that."""

import errno
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import duckdb

from warehouse.database import Connection, connect, literal, quoted
from warehouse.errors import InputError
from warehouse.notes import Notes, Warn
from warehouse.publish.dictionary import INTERNAL_SCHEMA, TABLES_AND_VIEWS, our_relations, write_dictionary
from warehouse.workspace import being_synced, link_or_copy, sync, when_released

PRIVATE_SCHEMAS = ("staging", "intermediate", "seeds", "lake")
Relations = set[tuple[str, str]]  # each schema and name, in lower case
_HELD_BY_READER = "Could not set lock on file|File is already open in|being used by another process"


def drop_private(connection: Connection) -> None:
    """Our sources, seeds and unpublished models. A user's own models in those schemas stay."""
    ours = our_relations()
    relations = _relations(connection)
    shared = {schema for schema, name in relations if f"{schema}.{name}" not in ours}
    for (schema, name), kind in relations.items():
        if schema in shared and schema in PRIVATE_SCHEMAS and f"{schema}.{name}" in ours:
            connection.execute(f"drop {kind} {schema}.{name}")
    for schema in PRIVATE_SCHEMAS:
        if schema not in shared:
            connection.execute(f"drop schema if exists {schema} cascade")


def publish(private: Path, public: Path, note: Warn, add_to: Callable[[Connection], None] | None = None) -> None:
    """Strip a database to its marts and what they read, which need no other file, and put it in place in one move.

    `add_to` may add tables first.
    """
    with being_synced(private), connect(private, read_only=False) as connection:
        if add_to:
            add_to(connection)
        connection.execute("begin")
        drop_private(connection)
        write_dictionary(connection)
        connection.execute("commit")
        relations = set(_relations(connection))
    for found in when_released(public, lambda: _put_in_place(private, relations, public)):
        note(*found)
    private.unlink(missing_ok=True)  # still there if a copy with the user's tables went in its place


def _put_in_place(private: Path, relations: Relations, public: Path) -> Notes:
    """One attempt, and what to tell the user of it.

    Each takes the user's tables afresh, since the program that held the file may have written to it meanwhile.
    """
    notes = Notes()
    with _held(public) as (old, is_written_to):
        whole = _with_own_objects(old, public, private, relations, notes.add) if public.exists() else private
        new = whole or private
        sync(new)
        if old:
            _release(old, public)
        if whole and not is_written_to:
            new.replace(public)
        else:
            aside = public.with_name(f"warehouse-replaced-{private.parent.name[:15]}.duckdb")
            _replace_and_keep(new, public, aside)
            why = "was open for writing in another program, which still uses it" if whole else "could not be opened"
            notes.add(
                "warehouse_changed", f"The last {public.name} {why}. It is kept as {aside.name}, until you delete it."
            )
        sync(public.parent)
    return notes


def _release(old: Connection, public: Path) -> None:
    """Lets go of the old file where our own hold on it would be in the way."""
    # A log of the old file would be replayed into the new one, so the old file takes it in first.
    if _log_of(public).exists():
        old.close()
        try:
            connect(public, read_only=False).close()
        except duckdb.Error as error:
            # A reader's lock gives an error of input and output, or within this process one of connection.
            if isinstance(error, duckdb.ConnectionException) or re.search(_HELD_BY_READER, str(error)):
                raise PermissionError(errno.EACCES, "a reader holds it") from error
            raise
    if os.name == "nt":
        old.close()


def _replace_and_keep(new: Path, public: Path, aside: Path) -> None:
    """The old file and its log live on as `aside`. If the new one cannot take its place, both stay where they were."""
    with ExitStack() as undo:
        undo.callback(aside.unlink, missing_ok=True)
        aside.unlink(missing_ok=True)
        link_or_copy(public, aside)
        if _log_of(public).exists():
            _log_of(public).replace(_log_of(aside))
            undo.callback(_log_of(aside).replace, _log_of(public))
        new.replace(public)
        undo.pop_all()


def _log_of(database: Path) -> Path:
    return database.with_name(database.name + ".wal")


@contextmanager
def _held(public: Path) -> Iterator[tuple[Connection | None, bool]]:
    """The old file, held so that nobody starts to write to it; and whether somebody already is."""
    old = None
    is_written_to = False
    try:
        old = connect(public) if public.exists() else None
    except duckdb.Error as error:
        is_written_to = isinstance(error, duckdb.ConnectionException) or _is_locked(public)  # by us, or by another
    try:
        yield old, is_written_to
    finally:
        if old:
            old.close()


def _is_locked(file: Path) -> bool:
    """Whether another process holds the lock that DuckDB takes for writing."""
    try:
        with file.open("rb") as stream:  # on Windows, this fails already
            if sys.platform != "win32":
                import fcntl

                fcntl.lockf(stream, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return True
    return False


def _is_readable(database: Path) -> bool:
    try:
        connect(database).close()
    except duckdb.Error:
        return False
    return True


def _relations(connection: Connection) -> dict[tuple[str, str], str]:
    query = f"""
        select lower(schema_name), lower(name), kind from ({TABLES_AND_VIEWS})
        where database_name = current_database() and schema_name != '{INTERNAL_SCHEMA}'
    """
    return {(schema, name): kind for schema, name, kind in connection.execute(query).fetchall()}


def _built(connection: Connection) -> Relations | None:
    try:
        return set(connection.execute("select lower(schema_name), lower(table_name) from data_dictionary").fetchall())
    except (duckdb.CatalogException, duckdb.BinderException):
        return None


def _has_own_objects(old: Connection, new: Relations) -> bool:
    others = """
        select database_name from duckdb_functions() where not internal
        union all select database_name from duckdb_types() where not internal
        union all select database_name from duckdb_sequences()
    """
    count = old.execute(f"select count(*) from ({others}) where database_name = current_database()").fetchall()[0][0]
    return bool(count or set(_relations(old)) - (_built(old) or new))


def _with_own_objects(old: Connection | None, public: Path, private: Path, new: Relations, note: Warn) -> Path | None:
    """The new database with the user's tables, views, macros and types; None if the old file cannot be read.

    They go into a copy, so that `private` serves another attempt too.
    """
    if old and not _has_own_objects(old, new):
        return private
    # DuckDB copies only whole databases with their constraints and comments, so ours are dropped from a copy first.
    folder = private.with_name("carried")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    copy = folder / "yours.duckdb"
    shutil.copyfile(public, copy)
    if _log_of(public).exists():
        shutil.copyfile(_log_of(public), _log_of(copy))
    try:
        connection = connect(copy, read_only=False)
    except duckdb.Error:
        if old or _is_readable(copy):  # then it is whole, and it was writing that failed
            raise
        return None
    try:
        with connection:
            _leave_only_own(connection, new, note)
        whole = shutil.copyfile(private, folder / private.name)
        with connect(whole, read_only=False) as connection:
            connection.execute(f"attach {literal(str(copy.resolve()))} as yours (read_only)")
            connection.execute(f"copy from database yours to {quoted(private.stem)}")
    except (duckdb.IOException, duckdb.OutOfMemoryException, duckdb.FatalException):
        raise
    except duckdb.Error as error:
        remedy = "Nothing was published. Drop or rename that, and run again."
        raise InputError(public, f"something that you made in it cannot be kept ({error})", remedy) from None
    copy.unlink()
    return whole


def _leave_only_own(connection: Connection, new: Relations, note: Warn) -> None:
    built = _built(connection) or new
    relations = _relations(connection)
    connection.execute(f"drop schema if exists {INTERNAL_SCHEMA} cascade")
    for (schema, name), kind in relations.items():
        if (schema, name) in built:
            connection.execute(f"drop {kind} {quoted(schema)}.{quoted(name)}")
        elif (schema, name) in new:
            other = f"{name}_yours"
            while (schema, other) in new | set(relations):
                other += "_"
            connection.execute(f"alter {kind} {quoted(schema)}.{quoted(name)} rename to {quoted(other)}")
            note("warehouse_changed", f"A run now builds '{name}', so your {kind} of that name is now '{other}'.")
