"""Gives each run its own numbers from the random generators that the user's objects hold.

Every run starts from the same copy of them, so without this thirty runs could be one run.
"""

import random
from typing import Any

import numpy as np

from mobench.execution.parcels import Parcel, held_data, is_imported
from mobench.tracing.digests import Tracer, digest
from mobench.tracing.states import is_unseeded


def reseed(value: Any, parcel: Parcel, seed: int, seeded_too: bool) -> None:
    """Those in the value and in the data that it reads. A seed of the user's is mixed in."""
    if not parcel.has_generators:
        return
    tracer = Tracer(is_imported)
    tracer.digest([value, held_data([parcel])])
    for number, generator in enumerate(tracer.generators):
        if (seeded_too or is_unseeded(generator)) and not isinstance(
            generator, random.SystemRandom
        ):
            entropy = [seed, number, seeded_too, int(digest(generator), 16)]
            _seed(generator, np.random.SeedSequence(entropy))


def _seed(generator: Any, sequence: np.random.SeedSequence) -> None:
    if isinstance(generator, np.random.Generator):
        bits: Any = generator.bit_generator
        bits.state = type(bits)(sequence).state
    else:
        generator.seed(int(sequence.generate_state(1)[0]))
