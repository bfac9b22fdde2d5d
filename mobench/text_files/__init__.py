"""The one place where users' text files are opened and decoded."""

import codecs
import io
import re
import sys
from pathlib import Path

from mobench.errors import InputError, suggestion
from mobench.text_files.binary_files import refuse_binary, unknown_binary
from mobench.text_files.code_pages import code_page, pieces

MEGABYTE = 10**6
MOST_BYTES = 1000 * MEGABYTE

# The address space of the libraries, and the memory for each byte of one-digit numbers.
_PROGRAM, _COST = 600 * MEGABYTE, 20

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_NOT_FOR_FILES = {"idna", "punycode", "raw-unicode-escape", "unicode-escape", "utf-7"}


def read_text(path: Path) -> str:
    """Read UTF-8, or the encoding that a byte-order mark names. All line ends become `\\n`."""
    return decode(path, read_bytes(path))[0]


def decode(
    path: Path, content: bytes, *, legacy: bool = False, encoding: str | None = None
) -> tuple[str, str]:
    """The text and its encoding: that of a byte-order mark, else `encoding`, else UTF-8.

    With `legacy`, the code page of what is not Unicode is recognised.
    """
    utf8, taken = as_utf8(path, content, legacy=legacy, encoding=encoding)
    return utf8.decode(), taken


def as_utf8(
    path: Path, content: bytes, *, legacy: bool = False, encoding: str | None = None
) -> tuple[bytes, str]:
    """As `decode`, but in UTF-8: one wide character would make a string four times as large."""
    refuse_binary(path, content)
    named = None if encoding is None else _checked(encoding)
    taken = _marked(content) or named or _encoding(content, legacy)
    remedy = "name its true encoding, or save it as UTF-8" if named else "save the file as UTF-8"
    if taken != "UTF-8" or not _is_utf8(content):
        utf8 = io.BytesIO()
        try:
            for text in codecs.iterdecode(pieces(content), taken):
                utf8.write(text.encode())
        except UnicodeError as error:
            before = getattr(error, "object", b"")[: getattr(error, "start", 0)]
            line = utf8.getvalue().count(b"\n") + before.count(b"\n") + 1
            fault = f"line {line} is not {taken} text; {remedy}"
            raise _not_text(path, content, taken, fault) from None
        plain = utf8.getvalue()
        del utf8
    else:
        plain = content
    if b"\0" in plain:
        raise _not_text(path, content, taken, f"this is not {taken} text; {remedy}")
    start = len(marks[0]) if (marks := re.match(rb"(?:\xef\xbb\xbf)++", plain)) else 0
    plain = plain[start:].removesuffix(b"\x1a")  # Ctrl-Z ends the files of some old exporters
    if b"\r" in plain:
        plain = plain.replace(b"\r\n", b"\n")
    return plain.replace(b"\r", b"\n"), taken


def _checked(encoding: str) -> str:
    try:
        "a".encode(encoding)
        if codecs.lookup(encoding).name not in _NOT_FOR_FILES:
            return encoding
    except (LookupError, ValueError, TypeError):
        pass
    raise InputError(
        f"there is no encoding {encoding!r}; give one such as utf-8, cp1252, cp1250, cp1251, "
        "koi8-r, shift_jis, gbk, big5 or euc-kr"
    )


def _marked(content: bytes) -> str | None:
    return next((name for mark, name in _MARKS if content.startswith(mark)), None)


def _encoding(content: bytes, legacy: bool) -> str:
    if legacy and (wide := _looks_like_utf16(content)):
        return wide
    if b"\0" in content:
        return "UTF-8"
    return "UTF-8" if not legacy or _is_utf8(content) else code_page(content)


def _is_utf8(content: bytes) -> bool:
    try:
        for _ in codecs.iterdecode(pieces(content), "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _not_text(path: Path, content: bytes, taken: str, fault: str) -> InputError:
    if taken.upper().startswith(("UTF-16", "UTF-32")) or _looks_like_utf16(content):
        return InputError(f"{path}: {fault}")
    if (first := content.find(b"\0")) < 0:
        return InputError(f"{path}: {fault}")
    if b"\n" not in content[:first] or re.search(rb"[\x01-\x08\x0e-\x19]", content):
        return unknown_binary(path)
    line = content.count(b"\n", 0, first) + 1
    return InputError(
        f"{path}: line {line} has a NUL character; remove it, or export the file again"
    )


def _looks_like_utf16(content: bytes) -> str | None:
    even, odd = content[0:200:2], content[1:200:2]
    for name, high, low in (("UTF-16-LE", odd, even), ("UTF-16-BE", even, odd)):
        if high.count(0) > len(high) / 2 and 0 not in low:
            return name
    return None


def _bytes_that_fit() -> int:
    import psutil

    memory: int = psutil.virtual_memory().total
    if sys.platform != "win32":
        import resource

        if (cap := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            memory = min(memory, cap)
    return max((memory - _PROGRAM) // _COST, 10 * MEGABYTE)


def read_bytes(path: Path, most: int = MOST_BYTES) -> bytes:
    """A file of up to `most` bytes. The default is lower where its numbers might not fit."""
    reason = ""
    if most == MOST_BYTES and (fitting := _bytes_that_fit()) < most:
        most, reason = fitting, " for the memory that there is"
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder; name a file")
        content = io.BytesIO()
        with path.open("rb") as file:  # in pieces, because a pipe does not tell its size
            size = path.stat().st_size
            while max(size, content.tell()) <= most and (piece := file.read(MEGABYTE)):
                content.write(piece)
    except FileNotFoundError:
        siblings = sorted(other.name for other in path.parent.glob("*"))
        hint = suggestion(path.name, siblings) or "check the path"
        raise InputError(f"{path}: no such file; {hint}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if max(size, content.tell()) > most:
        raise InputError(
            f"{path}: the file is larger than the limit of {most // MEGABYTE:,} MB{reason}; "
            "check that it is the right one, or divide it"
        )
    return content.getvalue()
