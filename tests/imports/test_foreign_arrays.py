"""Arrays that NumPy and SciPy saved come back equal, and damaged ones are refused."""

import contextlib
import io
import struct
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from mobench.errors import InputError
from mobench.imports import foreign

F = np.array([[1.0, 5.0], [2.0, 4.0], [3.0, 3.0], [4.0, 2.0]])


def saved(save, *args, **options):
    file = io.BytesIO()
    save(file, *args, **options)
    return file.getvalue()


def npy(array):
    return saved(np.save, array)


def npz(**arrays):
    return saved(np.savez, **arrays)


def packed_npz(**arrays):
    return saved(np.savez_compressed, **arrays)


def mat(**arrays):
    return saved(savemat, arrays)


def packed_mat(**arrays):
    return saved(savemat, arrays, do_compression=True)


def cells(*arrays):
    held = np.empty(len(arrays), dtype=object)
    for place, array in enumerate(arrays):
        held[place] = array
    return held


def read(content):
    return foreign.read(Path("results"), content)


def feasible(block):
    limits = np.array([column.role == "violation" for column in block.columns])
    return block.values[~block.values[:, limits].any(axis=1)][:, ~limits]


def assert_runs(content, runs):
    for block, run in zip(read(content), runs, strict=True):
        np.testing.assert_array_equal(feasible(block), run)


ARCHIVES = pytest.mark.parametrize("save", [npz, packed_npz, mat, packed_mat])


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "f4", "f2", "i8", "u1"])
@pytest.mark.parametrize("order", "CF")
def test_an_array_comes_back(dtype, order):
    rng = np.random.default_rng(1)
    for _ in range(10):
        front = (100 * rng.random(rng.integers((1, 2), (40, 9)))).astype(dtype, order=order)
        assert_runs(npy(front), [front])


@ARCHIVES
def test_constraints_mark_the_infeasible_points(save):
    rng = np.random.default_rng(2)
    for points in range(1, 20):
        f, x, g = (rng.normal(size=(points, n)) for n in rng.integers(2, 6, size=3))
        cv, kept = g.clip(0).sum(axis=1), [f[(g <= 0).all(axis=1)]]
        assert_runs(save(X=x, F=f, G=g, seed=3, name="mine"), kept)
        assert_runs(save(X=x, F=f, CV=cv, H=np.empty((points, 0))), kept)
        assert_runs(save(F=f, feasible=cv == 0), kept)
        assert_runs(save(F=f, **{f"g{n}": its for n, its in enumerate(g.T)}), kept)
    assert_runs(save(F=F, H=[1e-5, -0.1, 0.1, np.nan]), [F[:1]])


@ARCHIVES
def test_numbered_arrays_are_runs_in_the_order_of_their_numbers(save):
    rng = np.random.default_rng(3)
    runs = {run: rng.random((rng.integers(2, 9), 3)) for run in (10, 2, 1)}
    content = save(**{f"run{run}": front for run, front in runs.items()})
    assert [block.run for block in read(content)] == [1, 2, 10]
    assert_runs(content, [runs[1], runs[2], runs[10]])
    assert_runs(save(F1=F, X1=-F, CV1=[0, 1, 1, 1], F2=2 * F, X2=F), [F[:1], 2 * F])


@ARCHIVES
def test_vectors_are_objectives_side_by_side(save):
    assert_runs(save(f1=F[:, 0], f2=F[:, 1]), [F])


def test_three_axes_are_runs():
    runs = np.random.default_rng(4).random((5, 30, 3))
    for content in (npy(runs), mat(F=runs), mat(F=runs.transpose(1, 2, 0)), mat(r=cells(*runs))):
        assert_runs(content, runs)
    runs[1, 10:] = np.nan
    assert_runs(npy(runs[:2]), [runs[0], runs[1, :10]])


def test_one_short_axis_is_one_point():
    assert_runs(npz(F=F[0], X=np.zeros(7), G=[-1.0, -2.0], CV=[0.0]), [F[:1]])


@pytest.mark.filterwarnings("ignore:Stored array in format 3.0")
def test_fields_name_the_columns():
    (block,) = read(npy(np.rec.fromarrays(F.T, names=["cost", "時間"])))
    assert [column.name for column in block.columns] == ["cost", "時間"]
    np.testing.assert_array_equal(block.values, F)


class Trap:
    def __reduce__(self):
        return pytest.fail, ("unpickled",)


def test_objects_beside_the_objectives_are_left_unopened():
    (block,) = read(npz(F=F, algorithm=cells(Trap())))
    assert block.remarks == ("ignored arrays: algorithm",)


REFUSED = {
    "objects": (npy(cells(Trap())), "Python objects.*numpy.savez"),
    "constraints as objects": (npz(F=F, CV=cells(Trap())), "CV holds Python objects"),
    "unnamed": (saved(np.savez, F, F), "may be runs or the X and F"),
    "two names": (npz(mine=F, yours=F), "nothing says which array"),
    "variables only": (npz(X=F), "nothing says which array"),
    "vector": (npy(np.arange(30.0)), r"shape \(30,\)"),
    "transposed": (npy(np.ones((2, 100))), "a column a point"),
    "either axis": (mat(F=np.ones((30, 10, 2))), "first or last axis"),
    "complex": (npy(F * 1j), "not real numbers"),
    "nan": (npy(np.where(F == 3, [np.nan, 1], F)), "row 3 .* not finite"),
    "other length": (npz(F=F, CV=np.zeros(3)), "CV has the shape"),
    "appended": (npy(F) + npy(F), "more follows"),
    "struct": (mat(res={"F": F}), "structs.*-v7"),
    "hdf5": (b"MATLAB 7.3 MAT-file".ljust(600), "7.3.*-v7"),
    "platemo": (
        mat(result=cells(100, {"obj": F}), metric={"runtime": 1.0}),
        r"PlatEMO.*result\{end\}.best.objs",
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refusals_name_cause_and_remedy(case):
    content, message = REFUSED[case]
    with pytest.raises(InputError, match=message):
        read(content)


def declaring(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return saved(np.lib.format.write_array_header_1_0, header)


def test_declared_sizes_are_not_allocated():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("F.npy", declaring((10**9, 2)))
    larger = struct.pack("<4i", 5, 8, 10**9, 1)
    contents = [
        *map(declaring, [(10**12, 2), (10**7, 2), (10**12, 0), (10**6, 0, 2), (-1, 2)]),
        archive.getvalue(),
        mat(F=F).replace(struct.pack("<4i", 5, 8, 4, 2), larger),
        mat(F=cells(F, F, F)).replace(struct.pack("<4i", 5, 8, 1, 3), larger),
    ]
    tracemalloc.start()
    try:
        for content in contents:
            with pytest.raises(InputError):
                read(content)
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("save", [lambda F: npy(F), npz, packed_npz, mat, packed_mat])
def test_a_cut_file_is_refused(save):
    content = save(F=F)
    for end in range(40, len(content)):
        with pytest.raises(InputError):
            read(content[:end])


def test_damage_gives_no_other_error():
    rng = np.random.default_rng(5)
    fields = npy(np.zeros(3, dtype=[("F", float, 2), ("cv", float)]))
    for content in (npy(F), fields, packed_npz(F=F, G=F), mat(F=cells(F, F)), mat(F=F, CV=F)):
        for _ in range(300):
            damaged = np.frombuffer(content, np.uint8).copy()
            damaged[rng.integers(len(content), size=2)] = rng.choice([0, 1, 9, 14, 48, 57, 255], 2)
            with contextlib.suppress(InputError):
                read(damaged.tobytes())
