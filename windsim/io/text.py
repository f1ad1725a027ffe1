"""Reads a text file however it was saved."""

from __future__ import annotations

import codecs
import io
import re
import stat
from pathlib import Path

from windsim.errors import InputError, warn

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_CONTROL_CHARACTERS = [chr(code) for code in range(32) if chr(code) not in "\t\n\v\f\r"]
_ARCHIVES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")
_UTF8_CHARACTER = re.compile(rb"(?<![\x80-\xff])(?:[\xc2\xc3\xce\xcf]|\xe2[\x80-\x88])[\x80-\xbf]")
_DIFFERS_BETWEEN_CODE_PAGES = re.compile("[^\x00-\x7f\xa0°±µ·–—]")


def read_text(path: Path, *, limit: int) -> str:
    """The text of the file at `path`, with every line ending as "\\n".

    Reads UTF-8, UTF-16 and, failing those, Windows-1252. Raises `InputError` for anything that is not a
    readable text file of at most `limit` bytes.
    """
    data = _read_bytes(path, limit)
    if data.startswith(_ARCHIVES):
        raise InputError(f"{path} is a workbook or an archive, not text. Save or unpack it as plain text.")
    text, guessed = _decode(data, path)
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS programs end a file with Ctrl-Z
    if "\r" in text:
        text = _with_plain_newlines(text)
    _refuse_binary(text, path)
    if guessed and (found := _DIFFERS_BETWEEN_CODE_PAGES.search(text)):
        warn(
            f"{path} is not UTF-8 and is read as Windows-1252, which gives {found[0]!r} on line "
            f"{_line_at(text, found.start())}. If that is wrong, save the file as UTF-8."
        )
    return text


def _read_bytes(path: Path, limit: int) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISREG(status.st_mode) and status.st_size <= limit:
            return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path} does not exist. Check its name and its folder.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"{path} cannot be read ({cause}). Check its name, its permissions, and that no other program "
            "has locked it."
        ) from None
    if stat.S_ISDIR(status.st_mode):
        raise InputError(f"{path} is a folder. Name a file in it.")
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{path} is a device or a pipe. Save its text to a file and name that.")
    raise InputError(
        f"{path} holds {status.st_size:,} bytes, over the limit of {limit:,}. Check that it is the right "
        "file, or shorten it."
    )


def _decode(data: bytes, path: Path) -> tuple[str, bool]:
    """The text, and whether its code page is a guess."""
    encoding = _evident_encoding(data)
    try:
        return data.decode(encoding or "UTF-8"), False
    except UnicodeDecodeError as error:
        if encoding is None and not _UTF8_CHARACTER.search(data):
            return data.decode("cp1252", errors="replace"), True
        line = data[: error.start].decode(encoding or "UTF-8", errors="replace").count("\n") + 1
        raise InputError(
            f"{path} looks like {encoding or 'UTF-8'} text, but line {line} is not: the file is binary, cut "
            "short or of mixed encodings. Retype that line, and save the file as UTF-8."
        ) from None


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16 the high byte of every digit, separator and line ending is zero.
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(1, len(head) // 4, 8 * min(even, odd)):
        return "UTF-16-LE" if odd > even else "UTF-16-BE"
    return None


def _with_plain_newlines(text: str) -> str:
    # Python's csv module on Windows ends every line with \r\r\n, unless told otherwise.
    if "\r\r\n" in text[:100_000]:
        text = text.replace("\r\r\n", "\n")
    return io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)


def _refuse_binary(text: str, path: Path) -> None:
    # One search for each character is many times faster than a regular expression for them all.
    places = [place for character in _CONTROL_CHARACTERS if (place := text.find(character)) >= 0]
    if places:
        first = min(places)
        raise InputError(
            f"{path} is binary or damaged: line {_line_at(text, first)} holds the control character "
            f"{text[first]!r}. Save it as plain text."
        )


def _line_at(text: str, place: int) -> int:
    return text.count("\n", 0, place) + 1
