"""What the scores were measured against, in words that are true under each rule of scaling."""

from collections.abc import Iterator

from mobench.results.catalogue import Indicator
from mobench.results.frames import Results


def caption_sentences(results: Results, indicator: Indicator) -> Iterator[str]:
    yield from ()


def scale_cautions(results: Results) -> Iterator[str]:
    yield from ()
