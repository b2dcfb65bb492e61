"""The one place where a user's file becomes text."""

import codecs
import re
import stat
from collections.abc import Iterable
from pathlib import Path

from cozeb.errors import InputError, suggest
from cozeb.files import note_input

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = {
    b"PK\x03\x04": "a zip archive or an Office document. Unpack it, or save it as plain text",
    b"\x1f\x8b": "a gzip archive. Unpack it first",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office document. Save it in an open form",
    b"%PDF-": "a PDF document. Give the data file itself",
    b"{\\rtf": "rich text. Save it as plain text",
}
_CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
_NUL_PADDING = re.compile('(?<!\x00)\x00{1,255}(?=[,;"\t\r\n ])')
_SAMPLE = 4096
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
"""The Windows Western letter for each byte that UTF-8 could not decode."""


def printable(text: str) -> str:
    """With the control characters that would steer a terminal shown as question marks."""
    return _UNPRINTABLE.sub("?", text)


def in_a_list(names: Iterable[str]) -> str:
    """Return names as a sentence lists them: "a, b and c". No names give no text."""
    items = list(names)
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def read_text(path: Path, what: str, *, max_bytes: int) -> str:
    """The file's text, with `\\n` line ends. `what` names the file in messages."""
    return decode(read_bytes(path, what, max_bytes=max_bytes), f"The {what} {path}")


def read_bytes(path: Path, what: str, *, max_bytes: int) -> bytes:
    """The content of an ordinary file of at most `max_bytes`."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"The {what} {path} is a folder. Name a file inside it.")
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"The {what} {path} is a device or a pipe. Name an ordinary file.")
        if status.st_size > max_bytes:
            raise InputError(
                f"The {what} {path} is too large: {status.st_size:,} bytes, and the limit is "
                f"{max_bytes:,} bytes. Check that it is the right file, or cut it down."
            )
        note_input(path)
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"The {what} {path} does not exist. {_near_names(path)}") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"The {what} {path} cannot be read: {reason}. Check its name and permissions, "
            "and close any program that holds it open."
        ) from None


def decode(data: bytes, subject: str) -> str:
    """UTF-8, -16 or -32 where the bytes say so, and otherwise the Windows Western code page."""
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"{subject} is {kind}.")
    if wide := _wide_encoding(data):
        try:
            text = data.decode(wide)
        except UnicodeDecodeError:
            raise InputError(
                f"{subject} starts as {wide.upper()} but is cut short or damaged. "
                "Save it again as UTF-8."
            ) from None
    else:
        text = _decode_narrow(data.removeprefix(codecs.BOM_UTF8))
    # Joined files carry marks in the middle; DOS programs end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        text = _NUL_PADDING.sub("", text)
    if "\x00" in text or _CONTROL.search(text, 0, _SAMPLE):
        raise InputError(f"{subject} is not a text file. Save it as plain text, in UTF-8.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, Latin letters in UTF-16 leave every other byte zero.
    even, odd = data[0:_SAMPLE:2], data[1:_SAMPLE:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return encoding
    return None


def _decode_narrow(data: bytes) -> str:
    """Byte by byte, since one stray byte must not garble the UTF-8 around it."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode(errors="surrogateescape").translate(_WESTERN)


def _near_names(path: Path) -> str:
    try:
        names = sorted(entry.name for entry in path.parent.iterdir())
    except OSError:
        names = []
    hint = suggest(path.name, names)
    return hint if hint.startswith("Did you mean") else "Check the path."
