"""Recognises the code page of text that is not Unicode.

A table has few words, and charset-normalizer alone takes many a short Western one for Cyrillic or
Chinese. So Windows-1252 stands unless the words are unlike Western ones, and charset-normalizer
chooses among the code pages that make ordinary words of them.
"""

import codecs
import itertools
import re
from collections.abc import Iterator

WESTERN = "Windows-1252"

# Each with the bytes of its everyday characters: kana, hangul, and the first level of ideographs.
_EAST_ASIAN = {
    "cp949": rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98].",
    "GB18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp950": rb"[\xa1\xa4-\xc6].",
    "EUC-JP": rb"[\xa1\xa3-\xa5\xb0-\xcf].",
}
_CYRILLIC = ("Windows-1251", "KOI8-R", "cp866")
_ALPHABETS = (
    "äöüßåæøé",
    "àâæçéèêëîïôœùûüÿ",
    "áàâãçéêíóôõúüñ¿¡ºª",
    "áàéèíìóòúù",
    "áðéíóúýþæöø",
    "äöõüšž",
)
_SIGNS = "\xa0€£¥¢§©®™°±²³µ·¼½¾\xd7÷ø«»„“”\u2018\u2019\u2013—…•"
_WORD = re.compile(rb"(?<![@-~\x80-\xff])[@-~]*+[\x80-\xff][@-~\x80-\xff]*")
_DENSE = re.compile(rb"[\x80-\xff]{3}|(?:[\x81-\x9f\xa4-\xc6][@-~\x80-\xfe]){2}")
_POLISH = re.compile(rb"[a-z\xea\xf3][\xb3\xb9\xbf\x9f\xbe][a-z\xea\xf3\xb9]|\xa3[a-z\xf3]{2}")
_CYRILLIC_WORD = re.compile("[\u0400-\u045f\u0490\u0491]+")
_FREQUENT = set("оеаинтсрвлкмдпу\u0456")
_MOST_WORDS, _SAMPLE_BYTES = 2000, 10**6


def code_page(content: bytes) -> str:
    """Or UTF-8, for a file that mixes the two: one name could be read in two ways, so it fails."""
    words = _words(content)
    unicode = sum(_fits(word, "UTF-8") for word in words)
    western = _is_western(words)
    dense = not western and sum(map(_is_dense, words)) >= len(words) / 3
    if not western and unicode <= len(words) / 4:
        if dense and (found := _likeliest(words)):
            return found
        if not dense and _is_central_european(words):
            return "Windows-1250"
    if not dense and not unicode and len(content) <= _SAMPLE_BYTES:
        return WESTERN
    foreign, accents = len(content), 0
    for readable in codecs.iterdecode(pieces(content), "utf-8", errors="ignore"):
        foreign -= len(readable.encode())
        accents += len(readable) - len(readable.encode("ascii", errors="ignore"))
    return WESTERN if foreign > 4 * accents else "UTF-8"


def pieces(content: bytes) -> Iterator[bytes]:
    return (content[at : at + _SAMPLE_BYTES] for at in range(0, len(content), _SAMPLE_BYTES))


def _is_dense(word: bytes) -> bool:
    signs = all(c.isascii() or c in _SIGNS for c in word.decode(WESTERN, errors="replace"))
    return not signs and bool(_DENSE.search(word))


def _words(content: bytes) -> list[bytes]:
    """The distinct words that are not ASCII, from the first on."""
    first = re.search(rb"[\x80-\xff]", content)
    start = max(first.start() - 100, 0) if first else 0
    words = _WORD.findall(content[start : start + _SAMPLE_BYTES])
    if start + _SAMPLE_BYTES < len(content) and len(words) > 1:
        words.pop()  # it may end in half a character
    return list(itertools.islice(dict.fromkeys(words), _MOST_WORDS))


def _fits(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _is_western(words: list[bytes]) -> bool:
    """Whether one language's alphabet has all the letters."""
    text = b"".join(words).decode(WESTERN, errors="replace")
    letters = {c.lower() for c in set(text) if not c.isascii() and c not in _SIGNS}
    polish = sum(bool(_POLISH.search(word)) for word in words) > 2
    return not polish and any(letters <= set(alphabet) for alphabet in _ALPHABETS)


def _is_central_european(words: list[bytes]) -> bool:
    """Most of its letters are Western letters too. A few are signs, or nothing, in Windows-1252."""
    sample = b" ".join(words)
    signs = sum(bool(_POLISH.search(word)) for word in words)
    return _fits(sample, "cp1250") and (signs > 1 or not _fits(sample, WESTERN))


def _likeliest(words: list[bytes]) -> str | None:
    sample = b" ".join(words)
    shares = {
        name: _ordinary(sample.decode(name), name)
        for name in (*_CYRILLIC, *_EAST_ASIAN)
        if _fits(sample, name)
    }
    least = max(0.7, max(shares.values()) - 0.03)
    likely = [name for name, share in shares.items() if share >= least]
    if len(likely) < 2 or likely[0] == "cp949":  # Korean bytes are always Chinese ones too
        return likely[0] if likely else None
    from charset_normalizer import from_bytes  # slow to import

    def rank(name: str) -> tuple[float, float]:
        match = from_bytes(sample, cp_isolation=[name], threshold=1.0).best()
        return (round(match.chaos, 1), -match.coherence) if match else (1.0, 0.0)

    return min(likely, key=rank)


def _ordinary(text: str, encoding: str) -> float:
    """How much of the text is as words in this code page usually are, from 0 to 1."""
    characters = [c for c in text if not c.isascii()]
    if encoding in _EAST_ASIAN:
        everyday = re.compile(_EAST_ASIAN[encoding], re.DOTALL)
        codes = (c.encode(encoding, errors="replace") for c in characters)
        return sum(bool(everyday.fullmatch(code)) for code in codes) / len(characters)
    words = _CYRILLIC_WORD.findall(text)
    letters = "".join(w for w in words if w.islower() or w.istitle() or w.isupper()).lower()
    share = len(letters) / max(1, sum(c not in "\xa0№«»\u2013—°" for c in characters))
    # These letters are four fifths of Russian text, and half of the alphabet.
    frequent = sum(c in _FREQUENT for c in letters) / max(1, len(letters))
    return share * min(1.0, 0.25 + frequent)
