"""Stand-ins for the objectives that only the worst machine decides, in which every one counts.

Each is a blend of the worst machine's value and the machines' mean. Where the makespan is the only
objective, half the root mean square of the ends' excess over their mean is added.
"""

import math

from mobench.modelling import Floats, kernel, larger
from mobench.problems.parallel_machines.compiled.evaluation import Floor, candidate_total
from mobench.problems.parallel_machines.compiled.instance_arrays import END


@kernel
def _overhang(floor: Floor) -> float:
    m, squares = len(floor.shop.processing), 0.0
    mean = floor.sums[0] / m
    for machine in range(m):
        excess = larger(candidate_total(floor, machine, END) - mean, 0.0)
        squares += excess * excess
    return float(math.sqrt(squares / m) / floor.shop.ticks[0])


@kernel
def smooth(floor: Floor, objectives: Floats, smoothed: Floats) -> None:
    for i in range(len(objectives)):
        smoothed[i] = floor.shop.peak[i] * objectives[i] + floor.shop.blend[i] * floor.sums[i]
    if len(objectives) == 1 and floor.shop.overhang:
        smoothed[0] += floor.shop.overhang * _overhang(floor)
