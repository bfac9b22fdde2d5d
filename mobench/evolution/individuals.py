"""Shows the compiled loop's rows as pymoo individuals, to whoever looks."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.core.population import Population

from mobench.evolution.adapters import show_fitness
from mobench.evolution.generations import Generations
from mobench.search.solutions import boxed


class Individuals:
    """A solution keeps its individual, and what a user has noted on it, for as long as it lives."""

    def __init__(self, generations: Generations) -> None:
        self.generations = generations
        self._known: dict[int, Any] = {}
        self._shown: list[Any] = []
        self._content: list[bytes] = []

    def population(self) -> Population:
        place = self.generations.population
        members = self._of(place)
        names, fitness = self.generations.owner.fitness_names, self.generations.rows.fitness
        show_fitness(members.tolist(), names, fitness[place])
        self._shown, self._content = members.tolist(), self._content_of(members)
        return members

    def snapshot(self) -> Callable[[], Population]:
        """What makes the present population, however far the run has gone by then."""
        owner, rows, place = (
            self.generations.owner,
            self.generations.rows,
            self.generations.population,
        )
        if self._known or "pop" in vars(owner):
            shown: Population = owner.pop
            return lambda: shown
        parts: list[Any] = [rows.X, rows.points, rows.violations, rows.numbers, rows.fitness]
        *values, fitness = (part[place].copy() for part in parts)
        individuals = self.generations.found.deferred(*values)

        def population() -> Population:
            members = individuals()
            show_fitness(members.tolist(), owner.fitness_names, fitness)
            return members

        return population

    def children(self) -> Population:
        return self._of(self.generations.children)

    def adopt(self, children: Population) -> None:
        """Know the last generation's children by these individuals."""
        numbers = self.generations.rows.numbers[self.generations.children]
        self._forget_the_dead()
        self._known.update(zip(numbers.tolist(), children.tolist(), strict=True))

    def is_as_shown(self, population: Any) -> bool:
        members = list(population) if isinstance(population, Population) else None
        return members == self._shown and self._content_of(population) == self._content

    def _forget_the_dead(self) -> None:
        living = set(self.generations.rows.numbers.tolist())
        self._known = {number: one for number, one in self._known.items() if number in living}

    def _of(self, place: slice) -> Population:
        rows, numbers = self.generations.rows, self.generations.rows.numbers[place].tolist()
        self._forget_the_dead()
        new = {n: place.start + row for row, n in enumerate(numbers) if n not in self._known}
        if index := list(new.values()):
            parts: list[Any] = [rows.X, rows.points, rows.violations, rows.numbers]
            made = self.generations.found.individuals(*(part[index] for part in parts))
            self._known.update(zip(new, made.tolist(), strict=True))
        return boxed([self._known[number] for number in numbers]).view(Population)

    def _content_of(self, members: Population) -> list[bytes]:
        names, everyone = self.generations.owner.fitness_names, members.tolist()
        parts = [part for one in everyone for part in (one.X, one.F, one.CV)]
        parts += ([one.data.get(name) for one in everyone] for name in names)
        return [np.asarray(part).tobytes() for part in parts]
