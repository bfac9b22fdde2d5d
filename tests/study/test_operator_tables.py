import functools

import pytest
from pymoo.core.mutation import Mutation
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.crossover.ux import UX
from pymoo.operators.repair.rounding import RoundingRepair

from mobench.errors import InputError
from mobench.study.grid_labels import settings
from mobench.study.parameter_tables import resolve

SBX_NAME = "pymoo.operators.crossover.sbx.SBX"


class Secretive(Mutation):
    def __init__(self, size):
        super().__init__()
        self.step = size


def test_tables_are_built_at_any_depth(tmp_path):
    repair = {"name": "pymoo.operators.repair.rounding:RoundingRepair"}
    table = {"name": SBX_NAME, "params": {"eta": 20, "repair": repair}}
    first, second = resolve({"crossover": [table, {"name": UX}]}, tmp_path)["crossover"]
    assert (type(first), first.eta.value, type(first.repair)) == (SBX, 20, RoundingRepair)
    assert type(second) is UX
    assert table["params"]["repair"] is repair


def test_a_class_may_be_in_a_file(tmp_path):
    text = "from pymoo.core.mutation import Mutation\nclass Nudge(Mutation): pass\n"
    (tmp_path / "moves.py").write_text(text)
    built = resolve({"name": "moves.py:Nudge", "params": {"prob": 0.3}}, tmp_path)
    assert (type(built).__name__, built.prob.value) == ("Nudge", 0.3)


@pytest.mark.parametrize(
    "name", ["oak", "random.txt", "J.Smith", "json.JSONDecoder", "os.no.Such", "a.py", "v1.2", 3]
)
def test_plain_data_is_left_alone(name, tmp_path):
    value = [{"name": name, "params": {}}, {"name": SBX_NAME, "colour": "red"}]
    assert resolve(value, tmp_path) is value


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"name": SBX_NAME + "X"}, "unknown class 'SBXX'; did you mean 'SBX'"),
        ({"name": "pymoo.operators.sbx.SBX"}, "cannot be loaded: ModuleNotFoundError"),
        ({"name": SBX_NAME, "params": {"etta": 3}}, "SBX: unknown parameter 'etta'; did you mean"),
        ({"name": SBX_NAME, "params": 3}, "params must be a table"),
        ({"name": SBX_NAME, "params": {"repair": {"name": UX}}}, "kind Repair"),
        ({"name": Secretive}, "Secretive refuses its params: TypeError"),
        ({"name": "absent.py:Nudge"}, "absent.py"),
    ],
)
def test_a_faulty_table_is_refused(table, message, tmp_path):
    with pytest.raises(InputError, match=message):
        resolve(table, tmp_path)


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([0.4, "weak", [1, 2], True, None], ["0.4", "weak", "[1, 2]", "true", "null"]),
        ([SBX(eta=5), SBX(), UX()], ["SBX(eta=5)", "SBX(eta=15)", "UX()"]),
        ([SBX(prob=1.0), SBX(eta=5)], ["SBX(eta=15, prob=1.0)", "SBX(eta=5, prob=0.9)"]),
        ([SBX(repair=RoundingRepair()), 1], ["SBX(repair=RoundingRepair())", "1"]),
        ([Secretive(1), Secretive(2)], ["Secretive() #1", "Secretive() #2"]),
        ([resolve, lambda: 1, lambda: 2], ["resolve", "lambda #2", "lambda #3"]),
        ([functools.partial(resolve, folder="a")], ["resolve(folder='a')"]),
        ([{"b", "a", "c"}], ["{'a', 'b', 'c'}"]),
    ],
)
def test_labels_show_what_tells_the_values_apart(values, texts):
    assert settings({"x": values}) == {"x": [f"x={text}" for text in texts]}
