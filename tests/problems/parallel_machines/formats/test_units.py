import pytest

from mobench import InputError
from tests.order_books import read


def book(tmp_path, header, row="A,300,2", **options):
    return read(tmp_path, f"job,{header}\n{row}\n", None, **options)


@pytest.mark.parametrize(
    ("header", "minutes"),
    [
        *((name, 2880) for name in ("dueDays", "DUEDAYS", "due_d", "Due (day)", "Plazo (días)")),
        *((name, 20_160) for name in ("due_weeks", "Due (wks)", "due_w")),
        *((name, 120) for name in ("due_h", "Due (hh)", "duehours", "Due hour")),
        ("due_m", 2),
        ("Due day (min)", 2),
        ("due", 2),
    ],
)
def test_a_due_date_is_converted(tmp_path, header, minutes):
    assert book(tmp_path, f"duration_min,{header}").instance.due == [minutes]


@pytest.mark.parametrize(
    ("header", "minutes"),
    [("processing_h", 18_000), ("Time (sec)", 5), ("time_ms", 0.005), ("duration_day", 432_000)],
)
def test_a_processing_time_is_converted(tmp_path, header, minutes):
    assert book(tmp_path, f"{header},due", time_unit="min").instance.processing == [[minutes]]


@pytest.mark.parametrize(
    "header", ["due_day", "Due day", "DUEDAY", "release week", "Día de entrega"]
)
def test_numbered_days_are_asked_about(tmp_path, header):
    with pytest.raises(InputError, match="--day-numbers end"):
        book(tmp_path, f"duration_min,{header}")


@pytest.mark.parametrize(
    ("when", "release", "due"), [("end", 24, 168), ("start", 24, 0), ("elapsed", 48, 168)]
)
def test_the_option_says_when_day_one_is(tmp_path, when, release, due):
    reading = book(tmp_path, "time_h,release_day,due_week", "A,3,2,1", day_numbers=when)
    assert (reading.instance.release, reading.instance.due) == ([release], [due])


def test_days_are_plain_times_where_work_is_in_days(tmp_path):
    reading = book(tmp_path, "duration_days,due_day")
    assert reading.instance.due == [2]
    assert any("day 1 is one day after the start" in note for note in reading.notes)


@pytest.mark.parametrize(
    "header", ["duration,due_day", "duration,dueDays", "duration,due_h", "time_min,Hora de entrega"]
)
def test_a_missing_unit_is_asked_about(tmp_path, header):
    with pytest.raises(InputError, match="--time-unit"):
        book(tmp_path, header)


@pytest.mark.parametrize(
    "header", ["due_month", "Release shift", "Due (years)", "Due (working days)"]
)
def test_a_unit_of_no_fixed_length_is_refused(tmp_path, header):
    with pytest.raises(InputError, match="no fixed length"):
        book(tmp_path, f"duration_min,{header}")


def test_dates_under_due_day_are_dates(tmp_path):
    reading = book(tmp_path, "time_h,Due day", "A,3,2027-03-17", start="2027-03-15")
    assert reading.instance.due == [48]


def test_a_plain_due_column_wins_and_the_rest_are_named(tmp_path):
    reading = book(tmp_path, "time_h,due,Due week,Week,", "A,3,5,1,1,x")
    assert reading.instance.due == [5]
    assert "ignored: 'Due week' (D), 'Week' (E), '' (F)" in reading.notes


def test_a_machines_letter_is_no_unit(tmp_path):
    reading = book(tmp_path, "Machine D (min),Machine H (min),Machine W", "A,1,2,3", machines=3)
    assert reading.instance.processing.tolist() == [[1], [2], [3]]


def test_setups_are_converted(tmp_path):
    setups = "from,to,setup_hours\nA,B,1\nB,A,2\n"
    instance = read(tmp_path, "job,time_min\nA,1\nB,2\n", setups).instance
    assert instance.setup.tolist() == [[[0, 60], [120, 0]]]


@pytest.mark.parametrize(("time", "jobs"), [(500, 2), (70, 3)])
def test_a_filled_last_row_is_a_total_if_it_adds_up(tmp_path, time, jobs):
    rows = f"A,300,1\nB,200,2\nTotal,{time},3"
    assert book(tmp_path, "time_min,due_days", rows).instance.n_jobs == jobs
