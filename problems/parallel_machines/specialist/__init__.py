"""An algorithm for parallel machines alone. docs/scheduling.md describes it."""

from mobench.problems.parallel_machines.specialist.algorithm import Specialist

__all__ = ["Specialist"]
