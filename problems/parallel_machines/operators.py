"""pymoo operators for the permutation with separators. The mutation is the annealers' move."""

from mobench.modelling import MoveMutation, PairCrossover, StartSampling


class ScheduleSampling(StartSampling):
    """Uniformly random schedules."""


class ScheduleMutation(MoveMutation):
    """With probability `prob`, one of the problem's moves."""


class ScheduleCrossover(PairCrossover):
    """Linear order crossover: a child keeps a stretch of one parent and the other's order."""
