"""Temporary files carry their process's name, so that those of a killed process can be swept."""

import os
import platform
import re
import secrets
import shutil
import zlib
from contextlib import suppress
from pathlib import Path

_NAME = re.compile(r"\.?cozeb-(?P<host>[0-9a-f]{8})-(?P<pid>\d{1,9})-[0-9a-f]{8}\.tmp")


def _host() -> str:
    return f"{zlib.crc32(platform.node().encode(errors='replace')):08x}"


def temporary_name() -> str:
    """A new name for a file or folder that this process will soon remove or rename."""
    return f"cozeb-{_host()}-{os.getpid()}-{secrets.token_hex(4)}.tmp"


def sweep(folder: Path) -> None:
    """Remove from a folder what ended processes of this computer left under temporary names."""
    try:
        found = [match for path in folder.iterdir() if (match := _NAME.fullmatch(path.name))]
    except OSError:
        return
    if not found:
        return
    import psutil

    for match in found:
        if match["host"] == _host() and not psutil.pid_exists(int(match["pid"])):
            shutil.rmtree(folder / match[0], ignore_errors=True)
            with suppress(OSError):
                (folder / match[0]).unlink()
