"""Reads benchmark files that are lines of whole numbers."""

import os
import re
from pathlib import Path

from mobench.errors import InputError
from mobench.text_files import read_text

MOST_BYTES = 32 * 2**20

# Spreadsheets and data frames write 12 as 12.0; 12.000 may be twelve thousand, and is refused.
_WHOLE = re.compile(r"\+?([0-9]{1,18})(\.00?)?")
_FILLED_LINE = re.compile(r"\S.*")


class NumberLines:
    """A file's lines, one at a time. Blank ones are skipped."""

    def __init__(self, path: Path) -> None:
        # Unlike Path's method, this one leaves every error for read_text to explain.
        if os.path.isfile(path) and path.stat().st_size > MOST_BYTES:  # noqa: PTH113
            raise InputError(f"{path}: an instance file has at most {MOST_BYTES >> 20} MiB")
        self._path, self._text = path, read_text(path)
        self._start = self._end = 0

    def at_end(self) -> bool:
        return _FILLED_LINE.search(self._text, self._end) is None

    def row(self, what: str, size: int, most: int, least: int = 0) -> list[int]:
        """The next line, which holds `what`: `size` numbers from `least` to `most`."""
        line = _FILLED_LINE.search(self._text, self._end)
        if line is None:
            raise InputError(f"{self._path}: the file ends before {what}; is it complete?")
        self._start, self._end = line.span()
        words = line[0].split(maxsplit=size)
        if len(words) != size:
            wanted = "one number" if size == 1 else f"{size} numbers separated by spaces"
            raise self.error(f"expected {what} as {wanted}, not {line[0].rstrip()[:60]!r}")
        return [self._whole(word, what, most, least) for word in words]

    def number(self, what: str, most: int, least: int = 0) -> int:
        """The next line, which holds one number."""
        return self.row(what, 1, most, least)[0]

    def finish(self, last: str) -> None:
        if line := _FILLED_LINE.search(self._text, self._end):
            self._start = line.start()
            raise self.error(f"the file goes on after {last}; correct the count or remove the rest")

    def error(self, message: str) -> InputError:
        """An error in the line that was read last."""
        line = self._text.count("\n", 0, self._start) + 1
        return InputError(f"{self._path}: line {line}: {message}")

    def _whole(self, word: str, what: str, most: int, least: int) -> int:
        match = _WHOLE.fullmatch(word)
        if match is None or not least <= int(match[1]) <= most:
            raise self.error(
                f"{word[:30]!r} in {what}; give a whole number from {least} to {most:,}"
            )
        return int(match[1])
