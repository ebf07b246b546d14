"""Files that are written whole or not at all."""

import os
import re
import secrets
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from wkserver.formats.streams.source import FilePath

__all__ = ["whole_file"]

_DESCRIPTOR = re.compile(r"/dev/(stdout|stderr|fd/\d+)|/proc/self/fd/\d+")


@contextmanager
def whole_file(path: FilePath) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` only if the block ends without an error.

    A symbolic link is followed, and an old file's mode is kept. A pipe, a device or `-`, which is
    standard output, cannot be replaced: it is sent everything at the end.
    """
    name = os.fspath(path)
    with _buffered(name) if _is_stream(name) else _replacing(name) as file:
        yield file


def _is_stream(name: str) -> bool:
    if name == "-" or _DESCRIPTOR.fullmatch(name):
        return True
    return Path(name).exists() and not (Path(name).is_file() or Path(name).is_dir())


@contextmanager
def _buffered(name: str) -> Iterator[BinaryIO]:
    buffer = BytesIO()
    yield buffer
    sys.stdout.flush()
    if name in ("-", "/dev/stdout"):
        sys.stdout.buffer.write(buffer.getvalue())
        sys.stdout.buffer.flush()
    else:
        with Path(name).open("ab") as stream:
            stream.write(buffer.getvalue())


@contextmanager
def _replacing(name: str) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(name))
    draft = target.parent / f".wkserver-{secrets.token_hex(8)}.part"
    try:
        mode = _mode_to_keep(target)
        with draft.open("xb") as file:
            if mode is not None:
                draft.chmod(mode)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        if error.errno and error.filename in (None, str(draft), str(target)):
            raise OSError(error.errno, error.strerror, name) from None
        raise
    finally:
        if os.path.lexists(draft):
            draft.unlink()


def _mode_to_keep(target: Path) -> int | None:
    """None for a new file. A folder or a read-only file is refused, as a plain write would be."""
    try:
        os.close(os.open(target, os.O_WRONLY))
    except FileNotFoundError:
        return None
    return stat.S_IMODE(target.stat().st_mode)
