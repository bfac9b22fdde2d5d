import moocore
import numpy as np
import pytest
from pymoo.problems import get_problem
from pymoo.problems.multi import MW7, TNK
from pymoo.problems.multi.csi import CSI
from pymoo.problems.multi.omnitest import OmniTest
from pymoo.problems.multi.sympart import SYMPART, SYMPARTRotated
from pymoo.problems.multi.wrm import WRM
from pymoo.util.remote import Remote

from benchmarks import known_fronts as script
from mobench.registry.known_fronts.constrained import (
    best_found,
    classic,
    ctp,
    dascmop,
    front_of,
    mw,
)

MW_CURVES = [f"mw{number}" for number in (1, 2, 3, 5, 6, 7, 9, 10, 11, 12, 13)]
MW_SCALABLE = ["mw4", "mw8", "mw14"]
CTP = [f"ctp{number}" for number in range(1, 9)]
SMALL = [
    *map(get_problem, ["bnh", "srn", "tnk", "osy", "truss2d", "kursawe", "welded_beam", "carside"]),
    *[CSI(), WRM(), OmniTest(7), SYMPARTRotated(2, 5, 8, 1.0)],
]


@pytest.fixture(autouse=True)
def _no_download(monkeypatch):
    monkeypatch.setattr(Remote, "get_instance", lambda: pytest.fail("a front was downloaded"))


def points_of(problem):
    return front_of(problem)[0]


def at_distance(distance, wanted, rows, far):
    """Moves optimal rows towards `far` until pymoo's own distance function gives `wanted`."""
    low, high = np.zeros((len(rows), 1)), np.ones((len(rows), 1))
    for _ in range(56):
        middle = (low + high) / 2
        short = (distance(rows + middle * (far - rows)).ravel() < wanted)[:, None]
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return rows + high * (far - rows)


def mw_solutions(problem, positions, distances):
    number, n, first = int(type(problem).__name__[2:]), problem.n_var, problem.n_obj - 1
    rows = np.zeros((len(positions), n))
    rows[:, :first] = positions ** (1 / n) if number == 10 else positions
    index = np.arange(first, n)
    if number in (1, 4, 5, 9, 12):
        distance, rows[:, first:] = problem.g1, (0.5 + index / (2 * n)) ** (1 / (n - first - 1))
    elif number in (2, 6, 8, 10, 13):
        distance, rows[:, first:] = problem.g2, index / n
    else:
        distance = problem.g3
        for i in index:
            rows[:, i] = 1 - (rows[:, i - 1] - 0.5) ** 2
    far = rows.copy()
    far[:, -1] = rows[:, -1] - 0.26 if distance == problem.g2 else 0
    return at_distance(distance, distances, rows, far)


def ctp_solutions(problem, positions, distances):
    rows = np.column_stack([positions, np.zeros((len(positions), problem.n_var - 1))])
    far = rows.copy()
    far[:, 1] = min(problem.xu[1], 0.5 if problem.xl[1] < 0 else np.inf)
    return at_distance(lambda x: problem.calc_g(x[:, 1:]), distances, rows, far)


def dascmop_solutions(problem, positions, distances):
    number, first = int(type(problem).__name__[7:]), problem.n_obj - 1
    rows = np.column_stack([positions, np.full((len(positions), 30 - first), 0.5)])
    distance = problem.g1 if number <= 3 else problem.g3 if number == 9 else problem.g2
    if number <= 3:
        rows[:, 1:] = np.sin(np.pi / 2 * positions)
    if number == 9:
        rows[:, 2:] = np.cos(np.outer(positions.sum(axis=1), np.arange(3, 31)) * np.pi / 120)
    far = rows.copy()
    far[:, first:] = 0.51 if distance == problem.g2 else rows[:, first:] < 0.5
    return at_distance(distance, distances, rows, far)


def assert_attained(problem, rows):
    front = points_of(problem)
    points, constraints = problem.evaluate(rows, return_values_of=["F", "G"])
    assert ((rows >= problem.xl) & (rows <= problem.xu)).all()
    assert (constraints <= 1e-9).all()
    assert moocore.is_nondominated(front).all()
    np.testing.assert_allclose(points, front, rtol=1e-9, atol=1e-9)


def assert_unbeaten(problem, rows, spacing=2e-3):
    """No feasible row dominates a point of the front, or lies where the front has no point."""
    with np.errstate(all="ignore"):
        points, constraints = problem.evaluate(rows, return_values_of=["F", "G"])
    front = points_of(problem)
    points = points[(constraints <= 0).all(axis=1) & np.isfinite(points).all(axis=1)]
    points, front = (each / np.ptp(front, axis=0) for each in (points, front))
    points = moocore.filter_dominated(points)
    assert moocore.is_nondominated(np.vstack([front, points + 1e-5]))[: len(front)].all()
    assert moocore.epsilon_additive(front, points) < spacing


def scattered(problem, solutions, reach, farthest, count=4000):
    rng = np.random.default_rng(0)
    positions = reach * rng.random((count, problem.n_obj - 1))
    least, most = farthest
    return solutions(problem, positions, least + (most - least) * rng.random(count) ** 4)


@pytest.mark.parametrize("name", MW_CURVES + MW_SCALABLE)
def test_two_objective_mw_fronts_are_attained_and_unbeaten(name):
    problem = get_problem(name, n_var=4, n_obj=2)
    designs = mw.designs(type(problem))
    assert_attained(problem, mw_solutions(problem, designs[:, :1], designs[:, 1]))
    assert_unbeaten(problem, scattered(problem, mw_solutions, problem.xu[0], (1, 1.9)))


@pytest.mark.parametrize("n_obj", [3, 4, 8])
@pytest.mark.parametrize("name", MW_SCALABLE)
def test_mw_fronts_in_more_objectives_are_attained_and_unbeaten(name, n_obj):
    problem = get_problem(name, n_obj=n_obj)
    front = points_of(problem)
    last_first = front[:, ::-1]
    if name == "mw4":
        left = np.cumsum(front, axis=1)[:, ::-1]
        positions = (last_first / np.where(left > 0, left, 1))[:, :-1]
    elif name == "mw8":
        left = np.sqrt(np.cumsum(front**2, axis=1))[:, ::-1]
        positions = np.arctan2(last_first[:, :-1], left[:, 1:]) / (np.pi / 2)
    else:
        positions = front[:, :-1]
    assert len(front) > 1000
    assert_attained(problem, mw_solutions(problem, positions, 1))
    rows = scattered(problem, mw_solutions, problem.xu[0], (1, 1), 1000)
    assert_unbeaten(problem, rows, 0.03 if n_obj == 3 else 0.5)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *[(name, {}) for name in CTP],
        ("ctp1", {"n_ieq_constr": 5}),
        ("ctp8", {"n_var": 5, "option": "multimodal"}),
    ],
)
def test_ctp_fronts_are_attained_and_unbeaten(name, options):
    problem = get_problem(name, **options)
    designs = ctp.designs(type(problem), problem.n_ieq_constr)
    assert_attained(problem, ctp_solutions(problem, designs[:, :1], designs[:, 1]))
    assert_unbeaten(problem, scattered(problem, ctp_solutions, 1, (1, 6), 20_000))


@pytest.mark.parametrize(
    ("number", "difficulty"),
    [
        *[(1, 12), (2, 7), (3, 8), (4, 15), (5, 1), (6, 4), (7, 11), (8, 7), (9, 16)],
        *[(1, (0.1, 0.3, 1.0)), (5, (1, 0, 0.6))],
    ],
)
def test_dascmop_fronts_are_attained_and_unbeaten(number, difficulty):
    problem = get_problem(f"dascmop{number}", difficulty)
    designs = dascmop.designs(type(problem), (problem.eta, problem.zeta, problem.gamma))
    assert_attained(problem, dascmop_solutions(problem, designs[:, :-1], designs[:, -1]))
    if problem.eta < 1:
        least = 0.5 if problem.zeta else 0
        rows = scattered(problem, dascmop_solutions, 1, (least, least + 1), 2000)
        assert_unbeaten(problem, rows, 2e-3 if problem.n_obj == 2 else 0.03)


@pytest.mark.parametrize("problem", SMALL, ids=lambda problem: type(problem).__name__)
def test_small_problems_fronts_are_attained_and_unbeaten(problem):
    found = type(problem) in best_found.KINDS
    rows = best_found.solutions(type(problem)) if found else classic.solutions(problem)
    assert front_of(problem)[1] == ("best found" if found else "constructed")
    assert len(rows) > 900
    assert_attained(problem, rows)
    rng = np.random.default_rng(0)
    near = np.tile(rows, (10, 1))
    sizes = 10 ** rng.uniform(-4, 0, (len(near), 1)) * (rng.random(near.shape) < 0.5)
    near += sizes * (problem.xu - problem.xl) * rng.standard_normal(near.shape)
    spacing = 2e-3 if problem.n_obj == 2 else 0.03
    assert_unbeaten(problem, near.clip(problem.xl, problem.xu), spacing)


@pytest.mark.parametrize(
    ("problem", "ideal", "nadir"),
    [
        (get_problem("mw7"), (0, 0), (1.15, 1.15)),
        (get_problem("mw12"), (0, 0.00392), (1.3164, 1)),  # not (0, 1.4), which ties by rounding
        (get_problem("mw13"), (0, 4.5 - np.exp(1.5)), (1.5, 4)),
        (get_problem("ctp3"), (0, 0.29466), (0.97082, 1)),  # 1.2 along a line at 36 degrees
        (get_problem("dascmop1", 6), (0.5, 0.5), (1.5, 1.5)),
        (get_problem("dascmop1", 5), (0, 1 - 0.95**2), (0.95, 1)),  # pymoo refuses x = 1
        (get_problem("dascmop8", 7), (0, 0, 0), [1 + 0.25 / np.sqrt(3)] * 3),
        (get_problem("srn"), (10.1, -217.739), (222.969, 2.61)),
        (get_problem("osy"), (-274, 4), (-42, 76)),
        (OmniTest(7), (-7, -7), (0, 0)),
        (SYMPART(3), (0, 0), (36, 36)),
    ],
)
def test_fronts_reach_their_extremes(problem, ideal, nadir):
    front = points_of(problem)
    assert front.min(axis=0) == pytest.approx(ideal, rel=1e-5, abs=1e-5)
    assert front.max(axis=0) == pytest.approx(nadir, rel=1e-5, abs=1e-5)


def test_isolated_points_are_kept_once():
    assert len(points_of(get_problem("ctp4"))) == 13
    assert (points_of(get_problem("mw5")).min(axis=1) > 0.1).sum() == 14
    assert np.isclose(points_of(get_problem("mw11")), 1).all(axis=1).sum() == 1


def test_a_subclass_gets_its_parents_front_as_a_copy():
    class Mine(MW7):
        pass

    points_of(Mine(n_var=40))[:] = 0
    assert points_of(Mine()).max() == pytest.approx(1.15)


def test_other_problems_and_configurations_get_none():
    narrowed, redefined = TNK(), get_problem("ctp2")
    narrowed.xu = np.array([0.5, 3.0])
    redefined.calc_g = lambda x: 2 + x.sum(axis=1)
    others = [
        *[narrowed, redefined, get_problem("zdt1"), get_problem("ctp2", n_var=1)],
        *[get_problem("mw1", n_var=2), get_problem("dascmop1", (2, 0, 0))],
    ]
    assert [front_of(problem) for problem in others] == [None] * len(others)


def test_the_script_finds_a_front_that_is_known():
    problem = get_problem("bnh")
    x1, x2 = script.make(problem, rounds=10, brood=300, count=20).T
    assert x2 == pytest.approx(np.minimum(x1, 3), abs=1e-3)
    assert (x1.min(), x1.max()) == pytest.approx((0, 5), abs=1e-2)


@pytest.mark.parametrize(
    ("name", "limit"),
    [
        *[(f"MW{number}", 2e-3) for number in (5, 7, 9, 10, 11, 13)],
        *[(f"ctp{number}", 3e-3) for number in (1, 2, 5, 6, 7, 8)],
        *[("MW14", 0.01), ("ctp3", 0.02), ("ctp4", 0.05), ("tnk", 0.01), ("osy", 0.02)],
        *[("kursawe", 0.005), ("welded_beam", 0.005)],
    ],
)
def test_fronts_lie_near_the_published_ones(shared_data, name, limit):
    published = np.loadtxt(shared_data / "reference/fronts/pymoo" / f"{name}.pf")
    front = points_of(get_problem(name))
    front, published = (each / np.ptp(front, axis=0) for each in (front, published))
    assert max(moocore.igd(front, published), moocore.igd(published, front)) < limit


def test_the_carside_front_dominates_the_published_one(shared_data):
    published = np.loadtxt(shared_data / "reference/fronts/pymoo/carside.pf")
    assert moocore.epsilon_additive(points_of(get_problem("carside")), published) < 0
