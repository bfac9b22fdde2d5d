"""The constructed fronts of ZDT, DTLZ and WFG, against pymoo's evaluation of the problems."""

import urllib.request

import moocore
import numpy as np
import pytest
from pymoo.problems import get_problem
from scipy.spatial import KDTree

from mobench.errors import InputError
from mobench.registry.known_fronts import NoFront, known_front
from mobench.registry.stock_problems import SUITES, usual_params

DTLZ = [*SUITES["dtlz"], *SUITES["c-dtlz"], *SUITES["dc-dtlz"]]
VARIANTS = ["dtlz1^-1", "sdtlz1", "convex_dtlz2", "convex_dtlz4"]


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    for name in ("urlopen", "urlretrieve"):
        monkeypatch.setattr(urllib.request, name, lambda *_, **__: pytest.fail("a download"))


def build(name, n_obj, **given):
    given = {"n_obj": n_obj, **given} | ({"n_var": n_obj + 4} if name in VARIANTS else {})
    return get_problem(name, **given, **usual_params(name, given))


def points(problem):
    return known_front(problem, first=False).points


def evaluated(problem, x):
    values = problem.evaluate(x, return_values_of=["F", "G"], return_as_dictionary=True)
    return values["F"], values["G"].max(axis=1, initial=0)


def shares(parts):
    """What each position keeps for the objectives before its own."""
    sums = np.cumsum(parts, axis=1)
    return np.divide(sums[:, :-1], sums[:, 1:], out=0 * sums[:, 1:], where=sums[:, 1:] > 0)[:, ::-1]


def inverse(rising, values, high=1.0):
    low, high = np.zeros_like(values), np.full_like(values, high)
    for _ in range(60):
        middle = (low + high) / 2
        below = rising(middle) < values
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return low


def dtlz_solutions(name, problem, f):
    """Worked back from the objectives."""
    k = problem.n_var - problem.n_obj + 1
    if name == "dtlz7":
        return np.hstack([f[:, :-1], np.zeros((len(f), k))])
    if name == "sdtlz1":
        f = f / 10.0 ** np.arange(problem.n_obj)
    if name == "dtlz1^-1":
        f = 0.5 - f
    if name.startswith("convex"):
        f = np.column_stack([f[:, :-1] ** 0.25, f[:, -1] ** 0.5])
    if "dtlz1" in name:
        x, g = shares(f), 2 * f.sum(axis=1, keepdims=True) - 1
        away = inverse(lambda z: 100 * k * (1 + z**2 - np.cos(20 * np.pi * z)), g, 0.05)
        return np.hstack([x, np.repeat(0.5 + away, k, axis=1)])
    x = np.arctan2(f[:, 1:], np.sqrt(np.cumsum(f**2, axis=1))[:, :-1])[:, ::-1] * 2 / np.pi
    g = (np.linalg.norm(f, axis=1, keepdims=True) - 1).clip(min=0)
    if name in ("dtlz5", "dtlz6"):
        x[:, 1:] = ((2 * (1 + g) * x[:, 1:] - 1) / np.maximum(2 * g, 1e-12)).clip(0, 1)
    rest = (g / k) ** 10 if name == "dtlz6" else 0.5 + np.sqrt(g / k) * (g > 1e-12)
    return np.hstack([x**0.01 if "dtlz4" in name else x, np.repeat(rest, k, axis=1)]).clip(0, 1)


def wfg3_solutions(problem, f):
    d = (((f / problem.S).sum(axis=1, keepdims=True) - 1) / (1 / problem.S).sum()).clip(0, 1)
    x = shares(((f - d) / problem.S).clip(min=0))
    x[:, 1:] = (0.5 + (x[:, 1:] - 0.5) / np.maximum(d, 1e-12)).clip(0, 1)
    pairs = np.hstack([0.35 + 0 * d, 0.35 + 0.65 * d])
    position = np.repeat(x, problem.k // (problem.n_obj - 1), axis=1)
    return np.hstack([position, np.tile(pairs, problem.l // 2)]) * problem.xu


def convex_solutions(name, problem, f):
    h, x = f / problem.S, []
    size = h[:, 0]
    for column in range(1, problem.n_obj - 1):  # (1 - cos, 1 - sin) lies on a circle about (1, 1)
        whole = size + h[:, column] + np.sqrt(2 * size * h[:, column])
        x.insert(0, np.arccos(1 - size / np.maximum(whole, 1e-300)))
        size = whole
    x = np.column_stack([np.arccos(1 - size), *x]).clip(max=np.pi / 2) * 2 / np.pi
    position = np.repeat(x**50 if name == "wfg1" else x, problem.k // (problem.n_obj - 1), axis=1)
    return np.hstack([position, np.full((len(f), problem.l), 0.35)]) * problem.xu


def near_optimal(name, problem, count=4000):
    """Feasible objectives: half at the least distance, half anywhere, many at the bounds."""
    rng = np.random.default_rng(1)
    x = (1.4 * rng.random((count, problem.n_var)) - 0.2).clip(0, 1)
    if name.startswith("wfg"):
        x[:, : problem.k] **= 50 if name == "wfg1" else 1
        best, x = problem._positional_to_optimal(x[:, : problem.k]), x * problem.xu
        start = problem.k
    else:
        start = problem.n_obj - 1
        x[:, :start] **= 0.01 if "dtlz4" in name else 1
        best = np.full_like(x, 0 if name in ("dtlz6", "dtlz7") or "zdt" in name else 0.5)
    pull = rng.random((count, 1)) ** 3 * (np.arange(count) % 2)[:, None]
    x[:, start:] = (best + pull * (x - best))[:, start:]
    f, violation = evaluated(problem, x)
    return f[violation <= 0]


@pytest.mark.parametrize("n_obj", [2, 3, 5, 8])
@pytest.mark.parametrize("name", [*DTLZ, *VARIANTS, "wfg1", "wfg2", "wfg3"])
def test_every_point_is_that_of_a_feasible_solution(name, n_obj):
    # WFG1 magnifies rounding, and for these sizes 0.35 * xu / xu is 0.35 exactly.
    given = {"k": 7 if n_obj == 8 else 4, "l": 1} if name == "wfg1" else {}
    problem = build(name, n_obj, **given)
    front = points(problem)
    if name == "wfg3":
        x = wfg3_solutions(problem, front)
    elif name.startswith("wfg"):
        x = convex_solutions(name, problem, front)
    else:
        x = dtlz_solutions(name, problem, front)
    f, violation = evaluated(problem, x)
    assert len(front) > 500
    assert moocore.is_nondominated(front).all()
    assert (abs(f - front) <= 1e-6 * abs(front).clip(min=1)).all()
    assert violation.max() < 1e-9


@pytest.mark.parametrize(
    ("name", "n_obj"),
    [(name, 2) for name in SUITES["zdt"]]
    + [(name, n_obj) for name in (*DTLZ, *VARIANTS, *SUITES["wfg"]) for n_obj in (2, 3, 4)],
)
def test_no_solution_dominates_a_point_and_none_lies_far_beyond_them(name, n_obj):
    problem = get_problem(name) if "zdt" in name else build(name, n_obj)
    front, found = points(problem), near_optimal(name, problem)
    span = np.ptp(front, axis=0)
    front, found = front / span, moocore.filter_dominated(found / span)
    columns = np.ascontiguousarray(found.T)
    assert min((columns - point[:, None]).max(axis=0).min() for point in front) > -1e-6
    assert moocore.epsilon_additive(front, found) < {2: 0.01, 3: 0.04, 4: 0.12}[n_obj]


@pytest.mark.parametrize("name", SUITES["wfg"][3:])
def test_concave_wfg_fronts_span_the_ellipsoid(name):
    front = points(build(name, 5, k=12))
    assert np.linalg.norm(front / [2, 4, 6, 8, 10], axis=1) == pytest.approx(1)
    assert front.max(axis=0) == pytest.approx([2, 4, 6, 8, 10])


@pytest.mark.parametrize(
    ("name", "nadir"),
    [
        ("c3dtlz1", [1, 1, 1]),
        ("dc3dtlz1", [0.5 * (13 / 15) ** 2, 0.5 * 13 / 15, 0.5]),
        ("dtlz7", [0.8594009, 0.8594009, 6]),
        ("wfg1", [2, 4, 6]),
        ("wfg2", [2, 4, 6]),
        ("wfg3", [3, 2, 6]),  # (3, 1, 1) is at distance 1, and the line ends at (1, 2, 0)
    ],
)
def test_a_front_reaches_its_extremes(name, nadir):
    assert points(build(name, 3)).max(axis=0) == pytest.approx(nadir, abs=1e-6)


def test_many_objectives_have_points_off_the_boundary():
    known = known_front(build("dtlz2", 10))
    assert (known.points > 0).all(axis=1).sum() > 100
    assert known.first.shape == (715, 10)


def test_parameters_that_move_a_front_are_followed():
    assert np.linalg.norm(points(build("c1dtlz3", 3, r=0.5)), axis=1) == pytest.approx(4)
    for name, given in (("c2dtlz2", {"r": 0.05}), ("c3dtlz4", {"n_var": 4})):
        problem = build(name, 3, **given)
        front = points(problem)
        f, violation = evaluated(problem, dtlz_solutions(name, problem, front))
        np.testing.assert_allclose(f, front, rtol=0, atol=1e-6)
        assert violation.max() < 1e-9
    bits = get_problem("zdt5", normalize=False)
    bits.vtype = bool
    assert points(bits) == pytest.approx(np.array([[n, 10 / n] for n in range(1, 32)]))


@pytest.mark.parametrize(
    ("name", "params"), [("dtlz1", {"n_obj": 10}), ("wfg4", {"n_var": 4, "n_obj": 3})]
)
def test_too_few_variables_leave_no_front(name, params):
    with pytest.raises(NoFront, match="n_var"):
        known_front(get_problem(name, **params))


def test_the_first_front_is_kept_only_where_it_was_right_and_differs():
    for name in ("dtlz2", "dtlz7", "c3dtlz1", "dc1dtlz1", "dc1dtlz3", "dc3dtlz1", "dc3dtlz3"):
        assert known_front(build(name, 3)).first is None
    assert known_front(build("wfg9", 3)).first.tolist() == build("wfg9", 3).pareto_front().tolist()
    assert points(get_problem("zdt1")).tolist() == get_problem("zdt1").pareto_front(1000).tolist()


def test_a_caller_cannot_spoil_the_next_answer():
    points(get_problem("zdt2"))[:] = 0
    assert points(get_problem("zdt2")).max() == 1


@pytest.mark.parametrize("file", ["jmetal/DTLZ{}.3D.csv", "pymoo/dtlz{}-3d.pf"])
@pytest.mark.parametrize("number", [5, 6, 7])
def test_fronts_agree_with_published_ones(shared_data, file, number):
    path = shared_data / "reference" / "fronts" / file.format(number)
    theirs = np.loadtxt(path, delimiter="," if path.suffix == ".csv" else None)
    ours = points(build(f"dtlz{number}", 3))
    span = np.ptp(ours, axis=0)
    assert KDTree(ours / span).query(theirs / span)[0].mean() < 0.012
    assert KDTree(theirs / span).query(ours / span)[0].mean() < 0.02
    assert theirs.max(axis=0) == pytest.approx(ours.max(axis=0), abs=0.01)


@pytest.mark.parametrize(
    ("name", "given", "added"),
    [
        ("zdt1", {}, {}),
        ("dtlz1", {}, {"n_obj": 3, "n_var": 7}),
        ("DTLZ2", {"n_obj": 5}, {"n_var": 14}),
        ("dtlz7", {}, {"n_obj": 3, "n_var": 22}),
        ("dtlz3", {"k": 4}, {"n_obj": 3, "n_var": 6}),
        ("wfg1", {"n_obj": 2}, {"k": 4, "n_var": 24}),
        ("wfg2", {"n_obj": 5, "l": 10}, {"k": 8, "n_var": 18}),
        ("wfg4", {"n_var": 12}, {"n_obj": 3, "k": 4}),
        ("dascmop7", {}, {"difficulty_factors": 8}),
    ],
)
def test_usual_parameters_fill_in_what_is_left_out(name, given, added):
    assert usual_params(name, given) == added


def test_usual_parameters_need_whole_numbers():
    with pytest.raises(InputError, match="n_obj is '3'"):
        usual_params("dtlz2", {"n_obj": "3"})
