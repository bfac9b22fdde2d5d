import warnings
from dataclasses import replace
from itertools import pairwise

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist

from mobench.report import output_names, render_outputs
from mobench.report.figures.attainment import draw_attainment
from mobench.report.figures.best_fronts import draw_best_fronts
from mobench.report.figures.box_axis import box_axis
from mobench.report.figures.box_plots import draw_box_plots
from mobench.report.figures.convergence import draw_convergence
from mobench.report.figures.critical_difference import joined_groups
from mobench.report.figures.differences import difference_pairs, draw_differences
from mobench.report.figures.fronts import draw_fronts
from mobench.report.figures.gallery import problem_exhibits
from mobench.report.figures.style import REFERENCE_COLOUR, caption, own_style, picture
from mobench.report.labels import colour
from mobench.results.frames import Results
from mobench.store.records import Checkpoint
from tests.records import AWKWARD_LABELS, ladder, many_problems, problem, sphere_front, study

# Linear RGB as each kind of eye sees it, after Machado, Oliveira and Fernandes (2009).
EYES = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


def drawn(draw, record, *extra):
    """The axes of a figure that has been rendered with every warning an error."""
    figures: list[Figure] = []

    def keep(figure, scores):
        draw(figure, (scores, *extra) if extra else scores)
        figures.append(figure)

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        content = picture(keep, Results(record).scores[record.problems[0].label])
    assert content.png.startswith(b"\x89PNG")
    assert content.pdf.startswith(b"%PDF")
    return figures[0].axes


def sketched(draw, record, *extra):
    """As `drawn`, but with no PNG or PDF, for a test that reads only what was put on the axes."""
    scores, figure = Results(record).scores[record.problems[0].label], Figure()
    with warnings.catch_warnings(action="error"), own_style():
        draw(figure, (scores, *extra) if extra else scores)
    return figure.axes


def test_the_users_settings_neither_change_the_files_nor_are_changed():
    record = study(ladder("AB", 3), indicators=("hypervolume", "cardinality"))
    plain = dict(render_outputs(Results(record)))
    assert set(plain) < set(output_names(record))
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True, "savefig.bbox": "tight"}):
        settings, figures = matplotlib.rcParams.copy(), plt.get_fignums()
        for name, content in render_outputs(Results(record)):
            assert content == plain[name]
            assert dict.__eq__(matplotlib.rcParams, settings)
        assert plt.get_fignums() == figures


def test_a_panel_shows_the_median_run_and_the_reference_in_natural_signs():
    on = problem(maximised=(False, True), reference=[[0, -9]])
    fronts = {"A": ["boom"], "B": [[[3, -3]], [[2, -4]], [[1, -5]]], "C": [[]]}
    failed, panel, empty, _ = drawn(draw_fronts, study(fronts, on))
    assert panel.get_title() == "(b) B\nrun 2, 1 point"
    assert panel.lines[1].get_xydata().tolist() == [[2, 4]]
    assert to_hex(panel.lines[1].get_color()) == colour(1)
    assert panel.lines[0].get_xydata().tolist() == [[0, 9]]
    assert failed.get_title().endswith("no runs")
    assert empty.get_title().endswith("nothing feasible")


def test_one_objective_puts_every_algorithm_on_one_axis():
    record = study({"A": [[[5]]], "B": [[]], "C": [[[7]]]}, problem(objectives=1))
    (axes,) = drawn(draw_fronts, record)
    assert [dots.get_xydata().tolist() for dots in axes.lines[:2]] == [[[5, 0]], [[7, 2]]]


def test_four_objectives_are_parallel_coordinates_on_a_common_scale():
    fronts = {"A": [[[0, 10, 7, 1]]], "B": [[[4, 30, 7, 1], [8, 20, 7, 1]]], "C": [[]]}
    on = problem(objectives=4, reference=[[0, 30, 7, 1], [8, 10, 7, 1]])
    _, _, panel, _ = drawn(draw_fronts, study(fronts, on))
    heights = [segment[:, 1].tolist() for segment in panel.collections[1].get_segments()]
    assert heights == [[0.5, 1, 0, 0], [1, 0.5, 0, 0]]


def test_three_objectives_are_scattered_on_common_axes_in_natural_signs():
    on = problem(objectives=3, maximised=(False, False, True), reference=[[0, 4, -9], [4, 0, -5]])
    first, second = sketched(draw_fronts, study({"A": [[[1, 4, -8]]], "B": [[[5, 1, -4]]]}, on))
    grey, dots = (np.transpose(line.get_data_3d()).tolist() for line in first.lines)
    assert (sorted(grey), dots) == ([[0, 4, 9], [4, 0, 5]], [[1, 4, 8]])
    assert first.get_w_lims() == second.get_w_lims()
    assert first.get_zlabel() == "cost3 (maximised)"


def test_a_large_archive_makes_a_small_figure_that_says_it_is_thinned():
    rng = np.random.default_rng(1)
    on = problem(objectives=3, reference=sphere_front(rng, 2000, 3))
    record = study({"A": [sphere_front(rng, 20_000, 3, 1.01)]}, on, indicators=("hypervolume",))
    (axes,) = drawn(draw_fronts, record)
    assert 400 < len(axes.lines[1].get_data_3d()[0]) <= 500
    assert any("At most 500 points" in text.get_text() for text in axes.figure.texts)


def unit_front(objectives):
    return sphere_front(np.random.default_rng(1), 30, objectives)


def limits(axes):
    return axes.get_w_lims() if axes.name == "3d" else (axes.get_xlim(), axes.get_ylim())


@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_a_far_front_gets_its_own_axes_and_leaves_the_others_as_they_were(objectives):
    front = unit_front(objectives)
    on, good = problem(objectives=objectives, reference=front), {"A": [1.1 * front]}
    first = objectives > 3
    alone = sketched(draw_fronts, study(good, on))[first]
    near, far = sketched(draw_fronts, study(good | {"B": [45 * front]}, on))[first : first + 2]
    assert limits(near) == limits(alone) != limits(far)
    assert ("own axes" in near.get_title(), "own axes" in far.get_title()) == (False, True)


@pytest.mark.parametrize("scaling", ["reference", "all", "none"])
@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_a_penalty_is_left_beyond_the_frame_and_counted(objectives, scaling):
    front = np.vstack([unit_front(objectives), [-0.01] * (objectives - 1) + [1e12]])
    record = study({"A": [front]}, problem(objectives=objectives), scaling=scaling)
    panel = (drawn if scaling == "reference" else sketched)(draw_fronts, record)[objectives > 3]
    assert np.max(limits(panel)) < 6
    assert panel.get_title().endswith("1 beyond the frame")


@pytest.mark.parametrize("draw", [draw_attainment, draw_best_fronts])
def test_a_shared_plane_keeps_to_the_good_fronts_and_adds_a_wider_view(draw):
    front = unit_front(2)
    fronts = {"A": [np.vstack([front, [0, 1e12]])], "B": [45 * front]}
    extra = [tuple(fronts)] * (draw is draw_best_fronts)
    near, wide = drawn(draw, study(fronts, problem(reference=front)), *extra)
    assert np.max(limits(near)) < 1.1
    assert 44 < np.max(limits(wide)) < 50
    key = "".join(text.get_text() for text in near.get_legend().get_texts())
    assert "A\n1 point beyond the frame" in key
    assert "B\nsee the wider view" in key


def test_only_the_differences_from_a_far_algorithm_get_its_axes():
    front = unit_front(2)
    grid = drawn(
        draw_differences, study({"A": [front], "B": [1.1 * front], "C": [45 * front]}), "A"
    )
    assert [np.max(limits(axes)) > 2 for axes in grid[:4]] == [False, False, True, True]
    assert ["own axes" in axes.get_title() for axes in grid[:4]] == [False, False, True, True]


def test_a_bad_algorithm_is_left_off_the_axis_of_the_boxes_with_its_median():
    """Hypervolumes are 1.1 less the cost."""
    costs = {"A": [0.1, 0.11, 0.12], "B": [0.11, 0.12, 0.13], "C": [0.8, 0.9, 1]}
    fronts = {name: [[[cost]] for cost in its] for name, its in costs.items()}
    on = problem(objectives=1, bounds=[[0], [1]])
    volumes = drawn(draw_box_plots, study(fronts, on, indicators=("hypervolume",)))[0]
    assert volumes.get_xlim() == pytest.approx((0.9685, 1.0015))
    assert [text.get_text() for text in volumes.texts] == ["median 0.2"]
    assert any("beyond the axis" in text.get_text() for text in volumes.figure.texts)


@pytest.mark.parametrize(
    ("samples", "shown", "is_log"),
    [
        ([[1, 2, 3], [2, 3, 4], [3, 4, 5]], (1, 5), False),
        ([[1, 2, 3], [2, 3, 1e12]], (1, 3), False),
        ([[0.01, 0.02], [0.1, 0.3], [2, 4]], (0.01, 4), True),
        ([[1, 1], [1, 1], [9, 9]], (1, 9), False),
        ([[1, 1.1], [1.1, 1.2], [1.2, 1.3], [1.3, 1.4], [9, 9]], (1, 1.4), False),
    ],
)
def test_the_axis_of_the_boxes_holds_all_that_it_can(samples, shown, is_log):
    found = box_axis([np.array(its, dtype=float) for its in samples], higher_is_better=False)
    assert found.is_log == is_log
    assert 0.5 * shown[0] < found.low < shown[0] < shown[1] < found.high < 1.5 * shown[1]


def test_convergence_says_that_it_follows_the_archive():
    record = study(ladder("A", 1), scored="population", front_size=50, evaluations=100)
    run = replace(record.runs[0], checkpoints=(Checkpoint(10, 0.1, 2 * record.runs[0].front),))
    (axes,) = sketched(draw_convergence, replace(record, runs=(run,)), record)
    notes = "".join(text.get_text() for text in axes.figure.texts)
    assert "archive, thinned to at most 50 points; tables score its last population" in notes


def test_every_figure_is_drawn_without_a_hypervolume():
    on = problem(objectives=33)
    record = study(ladder("AB", 2, 33), on, indicators=("hypervolume", "igd", "gd_plus"))
    runs = (replace(r, checkpoints=(Checkpoint(10, 0.1, 2 * r.front),)) for r in record.runs)
    record = replace(record, runs=tuple(runs))
    exhibits = problem_exhibits(record, Results(record).scores["p"])
    assert [its.kind for its in exhibits] == ["fronts", "boxplots", "convergence"]
    titles = [axes.get_title().split()[0] for axes in sketched(draw_box_plots, record)]
    assert titles == ["igd", "gd_plus"]


def test_boxes_keep_their_row_and_colour_beside_gaps_and_infinite_values():
    fronts = {"A": ["boom"], "B": [[], [[1, 2]]], "C": [[[2, 3]], [[3, 4]]]}
    _, igd_plus = drawn(draw_box_plots, study(fronts, indicators=("hypervolume", "igd_plus")))
    assert [text.get_text() for text in igd_plus.texts] == ["no runs", "1 of 2 infinite"]
    (box,) = igd_plus.collections[0].get_paths()
    assert to_hex(igd_plus.collections[0].get_facecolor()[0]) == colour(2)
    assert np.mean(box.get_extents().intervaly) == pytest.approx(2)


@pytest.mark.parametrize("draw", [draw_fronts, draw_box_plots])
def test_awkward_labels_are_drawn_as_text_without_a_warning(draw):
    grid = drawn(draw, study(ladder(AWKWARD_LABELS, 1), problem("$\\bad{$")))
    labels = [axes.title for axes in grid] + grid[0].get_yticklabels()
    (dollars,) = (label for label in labels if label.get_text().startswith("(b) $x$"))
    assert not dollars.get_parse_math()


def test_a_caption_spells_out_what_no_font_has_and_shortens_the_rest():
    assert caption("é\U0010fffd", 20) == "é\\U0010fffd"
    assert caption("x" * 99 + "w=4", 4) == "xxxx\n…w=4"


def test_parallel_coordinates_show_the_reference_front_even_where_a_run_equals_it():
    front = [[0, 1, 2, 3], [3, 2, 1, 0]]
    own, panel = sketched(
        draw_fronts, study({"A": [front]}, problem(objectives=4, reference=front))
    )
    assert own.get_title() == "reference front\n2 points"
    assert len(own.collections[1].get_segments()) == 2
    assert to_hex(panel.collections[0].get_facecolor()[0]) == REFERENCE_COLOUR


def test_attainment_differences_shade_only_where_one_algorithm_leads():
    ahead, behind, _ = sketched(draw_differences, study({"A": [[[0, 0]]], "B": [[[1, 1]]]}), None)
    image = ahead.images[0].get_array()
    assert to_hex(image[80, 80] / 255) == colour(0)
    assert image[0, 0].min() == image[-1, -1].min() == behind.images[0].get_array().min() == 255


def test_the_median_surface_is_reached_by_half_of_the_runs():
    fronts = {"A": [[[0, 9], [9, 0]], [[2, 2]], [[5, 5]]]}
    (axes,) = sketched(draw_attainment, study(fronts))
    assert axes.lines[1].get_xydata()[1:-1].tolist() == [[2, 9], [5, 5], [9, 2]]


def test_convergence_is_the_median_on_the_final_scale():
    """Costs scale by 1/10, and hypervolume is 1.1 less the scaled cost."""
    record = study({"A": [[[0]], [[2]], [[10]]]}, problem(objectives=1, bounds=[[0], [10]]))
    runs = (replace(r, checkpoints=(Checkpoint(10, 0.1, r.front + 3),)) for r in record.runs)
    record = replace(record, runs=tuple(runs), evaluations=100)
    (axes,) = sketched(draw_convergence, record, record)
    assert axes.lines[0].get_xydata() == pytest.approx(np.array([[10, 0.6], [100, 0.9]]))


def test_a_bar_joins_the_ranks_that_lie_within_the_critical_difference():
    """Ranks are 1 to 4, and 7 problems make the difference 1.77. With 2, nothing is shown."""
    for problems, bars in ((7, [(0, 1), (1, 2), (2, 3)]), (2, [(0, 3)])):
        record = many_problems([ladder("ABCD", 1)] * problems, alpha=0.05 if problems > 2 else 0.01)
        assert joined_groups(Results(record).overall["epsilon"]) == bars


def test_a_baseline_is_drawn_as_one_mark_and_is_in_no_attainment_difference():
    record = study(ladder("AB", 3) | {"rule": [[[2, 2]]]}, baselines=("rule",))
    volumes = sketched(draw_box_plots, record)[0]
    assert len(volumes.collections[0].get_paths()) == 2
    assert volumes.lines[0].get_marker() == "D"
    assert sketched(draw_fronts, record)[2].get_title() == "(c) rule (baseline)\n1 point"
    assert difference_pairs(Results(record).scores["p"], None) == [(0, 1)]


@pytest.mark.parametrize("draw", [draw_differences, draw_box_plots])
def test_the_numbers_under_narrow_panels_stand_apart(draw):
    fronts = {n: [4000 + 300 * f for f in its] for n, its in ladder("ABCDEFG", 2).items()}
    for axes in drawn(draw, study(fronts), *[None] * (draw is draw_differences)):
        boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
        assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def test_large_values_that_lie_close_get_different_labels():
    (axes,) = drawn(draw_attainment, study({"A": [[[12_345_670, 1], [12_345_678, 0]]]}))
    labels = [label.get_text() for label in axes.get_xticklabels()]
    assert len(set(labels)) == len(labels) > 1


@pytest.mark.parametrize("eye", EYES)
def test_fourteen_colours_stay_apart_for_colour_blind_readers(eye):
    """A distance of about 2 in CIELAB is just noticeable."""
    rgb = np.array([to_rgb(colour(place)) for place in range(14)])
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    to_xyz = [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]]
    xyz = np.clip(linear @ np.transpose(EYES[eye]), 0, 1) @ np.transpose(to_xyz)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116).T
    assert pdist(np.column_stack([116 * y, 500 * (x - y), 200 * (y - z)])).min() > 15


def test_boxes_of_igd_plus_stand_beside_a_hypervolume_that_is_zero():
    front = unit_front(2)
    fronts = {"A": [9 * front], "B": [45 * front]}
    record = study(fronts, problem(reference=front), indicators=("hypervolume",))
    titles = [axes.get_title().split()[0] for axes in sketched(draw_box_plots, record)]
    assert titles == ["igd_plus", "hypervolume"]
