"""Whose front a problem gets, and how a front is downloaded."""

import http.server
import pickle
import threading
import urllib.request

import numpy as np
import pytest
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.core.problem import Problem
from pymoo.problems import get_problem
from pymoo.problems.many.dtlz import DTLZ2, DTLZ7, ScaledProblem
from pymoo.problems.multi import CTP2, ZDT1
from pymoo.util.remote import Remote

from mobench.registry.known_fronts import NoFront, download, known_front
from mobench.registry.stock_problems import SUITES, usual_params

WHOLE = b"0 1\n0.5 0.5\n1 0\n"


class Server(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        how = self.server.how
        self.send_response(404 if how == "absent" else 200)
        if how != "unmeasured":
            self.send_header("Content-Length", str(len(WHOLE)))
        self.end_headers()
        self.wfile.write(WHOLE if how == "whole" else WHOLE[:12])
        if how == "stalls":
            self.server.released.wait(5)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def remote(monkeypatch, tmp_path):
    """pymoo's server is a folder that does not exist, and its cache is empty."""
    own = Remote((tmp_path / "nowhere").as_uri() + "/", str(tmp_path / "cache"))
    monkeypatch.setattr(Remote, "get_instance", lambda: own)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    monkeypatch.setattr(urllib.request, "urlopen", direct.open)
    return own


@pytest.fixture
def server(remote):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Server) as running:
        running.how, running.released = "whole", threading.Event()
        remote.server = f"http://127.0.0.1:{running.server_port}/"
        threading.Thread(target=running.serve_forever, args=(0.01,)).start()
        yield running
        running.released.set()
        running.shutdown()


class Renamed(DTLZ7):
    def __init__(self):
        super().__init__(n_var=22, n_obj=3)
        self.remark = "mine"

    def name(self):
        return "patches"


class Counted(ZDT1):
    count = 0

    def _evaluate(self, x, out, *args, **kwargs):
        self.count += len(x)
        super()._evaluate(x, out, *args, **kwargs)


class Shifted(ZDT1):
    def _evaluate(self, x, out, *args, **kwargs):
        super()._evaluate(x, out, *args, **kwargs)
        out["F"] = out["F"] + 1


class Halved(ZDT1):
    def _evaluate(self, x, out, *args, **kwargs):
        x = x / 2
        super()._evaluate(x, out, *args, **kwargs)


class CountedShifted(Counted, Shifted):
    pass


class Farther(DTLZ2):
    def g2(self, X_M):
        return super().g2(X_M) + 1


class Described(Shifted):
    def _calc_pareto_front(self):
        return super()._calc_pareto_front() + 1


class Given(Problem):
    def __init__(self, front, solutions=None):
        super().__init__(n_var=1, n_obj=2, n_ieq_constr=1, xl=0, xu=1)
        self.front, self.solutions = front, solutions

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"], out["G"] = np.hstack([x, 1 - x]), x - 0.5

    def _calc_pareto_front(self):
        return self.front

    def _calc_pareto_set(self):
        return self.solutions


def edited(name, **attributes):
    problem = get_problem(name, **usual_params(name, {}))
    vars(problem).update(attributes)
    return problem


@pytest.mark.parametrize("suite", SUITES)
def test_every_member_of_a_suite_has_a_front_offline(suite):
    for name in SUITES[suite]:
        assert known_front(edited(name), first=False).origin == "constructed"


def test_other_problems_of_pymoos_keep_their_own():
    assert known_front(edited("df1")).origin == "problem"
    assert known_front(edited("sphere")).points.tolist() == [[0]]


def test_a_subclass_that_changes_no_value_keeps_the_front():
    for mine, theirs in ((Renamed(), DTLZ7()), (Counted(), ZDT1())):
        assert known_front(mine).points.tolist() == known_front(theirs).points.tolist()


@pytest.mark.parametrize(
    "problem",
    [
        CTP2(n_var=3, option="multimodal"),
        get_problem("dascmop1", (0.1, 0.2, 0.3)),
        get_problem("wfg3", n_var=10, n_obj=2, k=6, l=4),
        get_problem("dtlz4", alpha=10),
        edited("c2dtlz2", r=0.3),
    ],
)
def test_a_parameter_is_not_taken_for_a_change(problem):
    assert known_front(problem, first=False).origin == "constructed"


@pytest.mark.parametrize(
    ("problem", "change"),
    [
        (Shifted(), "_evaluate"),
        (Halved(), "_evaluate"),
        (CountedShifted(), "_evaluate"),
        (Farther(), "g2"),
        (edited("zdt1", xu=np.full(30, 0.5)), "xu"),
        (edited("zdt1", n_ieq_constr=1), "n_ieq_constr"),
        (edited("zdt1", _evaluate=print), "_evaluate"),
        (edited("dtlz1", k=9), "k"),
        (edited("wfg4", S=np.ones(3)), "S"),
        (edited("dascmop1", eta=0.1), "eta"),
        (edited("df1", xl=np.full(10, 0.5)), "xl"),
        (ScaledProblem(Shifted(), 2), "_evaluate"),
        (ConstraintsAsPenalty(get_problem("c2dtlz2")), "do"),
    ],
)
def test_a_changed_problem_does_not_inherit_a_front(problem, change):
    with pytest.raises(NoFront, match=rf"differs from pymoo's \w+ in .*\b{change}\b"):
        known_front(problem)


def test_a_problem_that_describes_its_front_keeps_it():
    known = known_front(Described())
    assert (known.origin, known.points.min(), known.first) == ("problem", 1, None)


def test_a_scaled_problem_has_the_scaled_front():
    known = known_front(ScaledProblem(get_problem("c3dtlz1"), 2))
    assert (known.points.max(axis=0).tolist(), known.first) == ([1, 2, 4], None)


def test_a_front_of_the_wrong_width_is_refused():
    with pytest.raises(NoFront, match="4 columns, and n_obj is 2"):
        known_front(Given(np.ones((2, 4))))


def test_an_infeasible_front_is_refused():
    x = np.array([[0.0], [0.5], [1.0]])
    assert len(known_front(Given(np.hstack([x, 1 - x])[:2], x[:2])).points) == 2
    with pytest.raises(NoFront, match="1 of the 3"):
        known_front(Given(np.hstack([x, 1 - x]), x))


@pytest.mark.parametrize("problem", [edited("wfg4"), edited("sdtlz1"), Counted(), Described()])
def test_the_problem_is_left_as_it_was(problem):
    before = pickle.dumps(problem)
    known_front(problem)
    assert pickle.dumps(problem) == before


def test_a_whole_download_is_kept(server):
    assert known_front(get_problem("zcat1")).points.tolist() == [[0, 1], [0.5, 0.5], [1, 0]]
    server.how = "absent"
    assert len(known_front(get_problem("zcat1")).points) == 3


@pytest.mark.parametrize("how", ["short", "stalls", "unmeasured", "absent"])
def test_a_broken_download_leaves_nothing(server, tmp_path, monkeypatch, how):
    monkeypatch.setattr(download, "SILENCE", 0.3)
    server.how, load = how, Remote.load
    with pytest.raises(NoFront, match="could not be downloaded whole"):
        known_front(get_problem("zcat1"))
    assert not (tmp_path / "cache").exists()
    assert Remote.load is load


def test_a_file_that_pymoo_left_is_not_trusted(server, tmp_path):
    file = tmp_path / "cache" / "pymoo" / "pf" / "ZCAT" / "ZCAT1.pf"
    file.parent.mkdir(parents=True)
    file.write_bytes(WHOLE[:12])
    server.how = "absent"
    with pytest.raises(NoFront, match="may be cut short"):
        known_front(get_problem("zcat1"))
    server.how = "whole"
    assert len(known_front(get_problem("zcat1")).points) == 3
    assert file.read_bytes() == WHOLE
