"""The one place where users' text files are opened and decoded."""

import codecs
from pathlib import Path

from mobench.errors import InputError, suggestion

MEGABYTE = 10**6
MOST_BYTES = 1000 * MEGABYTE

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
    named = None if encoding is None else _checked(encoding)
    taken = _marked(content) or named or _encoding(content, legacy)
    remedy = "name its true encoding, or save it as UTF-8" if named else "save the file as UTF-8"
    try:
        text = content.decode(taken)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line} is not {taken} text; {remedy}") from None
    if "\0" in text:
        raise InputError(f"{path}: this is not {taken} text; {remedy}")
    # Ctrl-Z ends the files of some old exporters.
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    return (text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text), taken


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
    even, odd = content[0:200:2], content[1:200:2]
    for name, high, low in (("UTF-16-LE", odd, even), ("UTF-16-BE", even, odd)):
        if legacy and high.count(0) > len(high) / 2 and 0 not in low:
            return name
    if not legacy or content.isascii():
        return "UTF-8"
    # In a file that mixes the two, one name could be read in two ways; that is left to fail.
    readable = content.decode(errors="ignore")
    foreign = len(content) - len(readable.encode())
    accents = len(readable) - len(readable.encode("ascii", errors="ignore"))
    return "Windows-1252" if foreign > 4 * accents else "UTF-8"


def read_bytes(path: Path, most: int = MOST_BYTES) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder; name a file")
        content = bytearray()
        with path.open("rb") as file:  # in pieces, because a pipe does not tell its size
            size = path.stat().st_size
            while max(size, len(content)) <= most and (piece := file.read(MEGABYTE)):
                content += piece
    except FileNotFoundError:
        siblings = sorted(other.name for other in path.parent.glob("*"))
        hint = suggestion(path.name, siblings) or "check the path"
        raise InputError(f"{path}: no such file; {hint}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if max(size, len(content)) > most:
        raise InputError(
            f"{path}: the file is larger than the limit of {most // MEGABYTE:,} MB; "
            "check that it is the right one, or divide it"
        )
    return bytes(content)
