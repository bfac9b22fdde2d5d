"""What the user has said about the files, on the command line or in a study."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Choices:
    """A column is given by its name, or by its number from 1."""

    objectives: Sequence[str] = ()
    run: str | None = None
    violation: Sequence[str] = ()
    header: bool | None = None
    encoding: str | None = None
    expected: Sequence[str] = ()
    """The objectives of a problem that is already known."""
    in_study: bool = False
    budget: str | None = None
    """Whose rows to read, of a file that has several."""

    def option(self, key: str, value: str | bool) -> str:
        """As the user would write it."""
        if isinstance(value, bool):
            return (
                f"{key} = {str(value).lower()}"
                if self.in_study
                else f"--{'no-' * (not value)}{key}"
            )
        if not self.in_study:
            return f"--{key} {value}"
        items = ", ".join(f'"{item}"' for item in value.split(","))
        return f"{key} = [{items}]" if "," in value else f"{key} = {items}"
