"""The quick scores of moves, interpreted, against prices worked out from the definition."""

import math

import numpy as np
import pytest

from mobench.problems import ParallelMachines
from mobench.problems.parallel_machines import Instance
from mobench.problems.parallel_machines.specialist import draft as drafts
from mobench.problems.parallel_machines.specialist import exchange, insertion, proposals, ruin
from mobench.problems.parallel_machines.specialist.prices import Prices
from mobench.problems.parallel_machines.specialist.tuning import Mix, Style
from tests.scheduling import random_fields

CONVEX = Prices(1, 3, 70, 2, 0.5, 4, 20, 0, 0.25, 1.5)
UNTIMED = Prices(end=1, overtime=3, end_cap=70, setup=1.5, timed=False, rare=False)
JOBS = 12


def whole_instance(seed, prices):
    """In whole numbers, so that a tick is 1. Every third has identical machines."""
    fields = random_fields(seed, JOBS, 1 + seed % 4)
    for key, depth in (("processing", 1), ("setup", 2), ("initial_setup", 1)):
        if seed % 3 == 0 and np.ndim(fields[key]) > depth:
            fields[key] = fields[key][0]
    scale = 30 / np.max(fields["processing"])
    for key in ("processing", "setup", "initial_setup", "release", "due", "weight"):
        fields[key] = np.round(np.array(fields[key]) * scale)
    fields["release"] *= prices.timed
    return Instance(**fields)


def price_of(instance, prices, schedule):
    total = 0.0
    for machine, jobs in enumerate(schedule):
        now, row = 0.0, instance.initial_setup[machine % len(instance.initial_setup)]
        for job in jobs:
            setup, release = row[instance.family[job]], instance.release[job]
            now = max(now + setup, release + setup * (not instance.setup_before_release))
            now += instance.processing[machine % len(instance.processing)][job]
            late = max(0, now - instance.due[job])
            total += (prices.tardiness + prices.weighted * instance.weight[job]) * late
            total += prices.overdue * max(0, late - prices.tardiness_cap)
            total += prices.tardy * (late > 0) + prices.completion * now + prices.setup * setup
            row = instance.setup[machine % len(instance.setup)][instance.family[job]]
        total += prices.end * now + prices.overtime * max(0, now - prices.end_cap)
    return total


def schedule_in(draft):
    return [draft.rows[k, 1 : size + 1].tolist() for k, size in enumerate(draft.machines["size"])]


def drafted(seed, prices):
    problem, rng = ParallelMachines(whole_instance(seed, prices)), np.random.default_rng(seed)
    shop, moves = problem.workspace()[:2]
    draft = drafts.new_draft(shop)
    drafts.lay_out(draft, rng.permutation(problem.n_var))
    drafts.reprice(draft, prices)
    drafts.retime_touched(draft, prices)
    drafts.keep(draft)
    return problem.instance, draft, moves.anchors, rng


@pytest.mark.parametrize("prices", [CONVEX, UNTIMED, CONVEX._replace(tardy=50)])
@pytest.mark.parametrize("seed", range(8))
def test_an_exchange_is_priced_truly_and_its_bound_is_no_higher(seed, prices):
    instance, draft, anchors, rng = drafted(seed, prices)
    table = proposals.new_proposals(draft, anchors, Mix(), rng)
    for _ in range(40):
        before, blocks = schedule_in(draft), proposals.propose(draft, table, rng)
        bound, exact = (exchange.exchange_price(draft, prices, *blocks, e) for e in (False, True))
        exchange.exchange(draft, prices, *blocks)
        after = schedule_in(draft)
        change = price_of(instance, prices, after) - price_of(instance, prices, before)
        assert exact == drafts.price_change(draft) == change
        assert bound == exact if not prices.timed else bound <= exact or prices.tardy
        assert drafts.keep(draft) == (after != before) != proposals.changes_nothing(*blocks)
        assert sorted(job for jobs in after for job in jobs) == list(range(JOBS))


@pytest.mark.parametrize("prices", [CONVEX, UNTIMED])
@pytest.mark.parametrize("seed", range(8))
def test_a_piece_goes_to_its_cheapest_position_and_all_can_be_undone(seed, prices):
    instance, draft, anchors, rng = drafted(seed, prices)
    loose, whole = ruin.new_loose(draft.shop, anchors, rng), schedule_in(draft)
    anywhere = insertion.Wanted(math.inf, -1, 1e-12, True)
    for _ in range(6):
        count = ruin.ruin(draft, loose, Style(0), rng)
        drafts.retime_touched(draft, prices)
        for piece in loose.pieces[:count]:
            jobs, now = loose.jobs[piece["first"] :][: piece["count"]].tolist(), schedule_in(draft)
            options = [
                [*now[:k], [*row[:at], *jobs, *row[at:]], *now[k + 1 :]]
                for k, row in enumerate(now)
                for at in range(len(row) + 1)
            ]
            machine, after, scored = insertion.cheapest(draft, loose, prices, piece, anywhere, rng)
            insertion.insert(draft, loose, piece, machine, after)
            drafts.retime(draft, prices, machine, after + 1)
            least = min(price_of(instance, prices, option) for option in options)
            assert price_of(instance, prices, schedule_in(draft)) == least
            assert scored == len(options) if prices.timed else scored <= len(options)
        drafts.undo(draft, prices)
        assert schedule_in(draft) == whole
        assert draft.machines["price"].sum() == price_of(instance, prices, whole)
