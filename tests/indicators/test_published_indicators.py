"""The indicators against values that papers and other libraries have published."""

import moocore
import numpy as np
import pytest

from mobench import indicators as qi
from mobench.indicators.scaling import Scaling
from tests.published import approx, checks


def scaled_by_reference(front, reference):
    """As jMetal does before it measures."""
    front, reference = np.array(front, dtype=float), np.array(reference, dtype=float)
    scaling = Scaling.spanning(reference)
    return scaling.apply(front), scaling.apply(reference)


@pytest.mark.parametrize("name", ["igd", "igd_plus", "gd", "gd_plus"])
def test_distances_of_ishibuchis_examples(shared_data, name):
    for check in checks(shared_data, "ishibuchi2015", name):
        assert getattr(qi, name)(check["front"], check["reference"]) == approx(check)


def test_spacing(shared_data):
    for check in checks(shared_data, "diversity", "spacing"):
        assert qi.spacing(check["front"]) == approx(check)


@pytest.mark.parametrize(
    ("name", "indicator"), [("spread", qi.spread), ("generalized_spread", qi.generalised_spread)]
)
def test_spread(shared_data, name, indicator):
    for check in checks(shared_data, "diversity", name):
        assert indicator(*scaled_by_reference(check["front"], check["reference"])) == approx(check)


def test_coverage(shared_data):
    for check in checks(shared_data, "set_coverage", "C(A,B)_strict_dominance"):
        assert qi.coverage(check["A"], check["B"]) == check["value_with_weak_dominance"]


def test_hypervolume(shared_data):
    for check in checks(shared_data, "moocore", "hypervolume"):
        front = check.get("front")
        if front is None:
            rows = moocore.read_datasets(shared_data / "reference" / check["file"])
            front = rows[rows[:, -1] == check["set"], :-1]
        assert qi.hypervolume(front, check["ref_point"]) == approx(check)


@pytest.mark.parametrize(
    ("name", "indicator"),
    [("igd", qi.igd), ("igd_plus", qi.igd_plus), ("epsilon_additive", qi.epsilon)],
)
def test_distances_of_large_pooled_sets(shared_data, name, indicator):
    both = checks(shared_data, "moocore", name)
    sets = [np.loadtxt(shared_data / "reference" / check["file"]) for check in both]
    reference = moocore.filter_dominated(np.vstack(sets))
    for check, points in zip(both, sets, strict=True):
        assert indicator(points, reference) == approx(check)


@pytest.mark.parametrize(
    ("name", "indicator"),
    [
        ("HV", lambda front, _: qi.hypervolume(front, [1, 1, 1])),
        ("EP", qi.epsilon),
        ("IGD+", qi.igd_plus),
    ],
)
def test_jmetals_results_in_three_objectives(shared_data, name, indicator):
    for check in checks(shared_data, "saes_fronts", name):
        files = (shared_data / "reference" / check[key] for key in ("file", "reference_file"))
        fronts = (np.loadtxt(file, delimiter=",") for file in files)
        assert indicator(*scaled_by_reference(*fronts)) == approx(check)
