import subprocess
import sys
import textwrap

import pytest

from mobench.tracing.digests import Tracer, digest

HEADER = (
    "import dataclasses, enum, functools, threading, collections, random, re\n"
    "import numba, numpy as np, pandas as pd\n"
)


def cell(text):
    names = {"__name__": "__main__"}
    exec(HEADER + textwrap.dedent(text), names)
    return names["it"]


# Each has one VALUE, on which the behaviour of `it` depends.
CELLS = {
    "constant": "it = lambda x: x + VALUE",
    "slice": "it = lambda x: x[:VALUE]",
    "set": "it = lambda x: x in {'a', 'b', 'c', VALUE}",
    "global": "T = VALUE\nit = lambda: T",
    "array": "T = np.zeros(5000); T[2500] = VALUE\nit = lambda: T",
    "large integer": "T = np.array([2**60 + VALUE])\nit = lambda: T",
    "table": "T = pd.DataFrame({'a': ['x', 'y']}, index=[0, VALUE])\nit = lambda: T",
    "column": "T = pd.DataFrame({VALUE: [0.5]})\nit = lambda: T",
    "helper": "def f(): return VALUE\nit = lambda: [f() for _ in 'ab']",
    "recursion": "def it(n): return it(n - 1) if n else VALUE",
    "closure": "it = (lambda k: lambda: k)(VALUE)",
    "default": "def it(a=0, *, k=VALUE): return k",
    "function attribute": "def it(): return it.k\nit.k = VALUE",
    "partial": "it = functools.partial(pow, exp=VALUE)",
    "cached": "@functools.cache\ndef it(): return VALUE\nit()",
    "class attribute": "class A: k = VALUE\nclass it(A): pass",
    "property": "class A:\n @property\n def k(self): return VALUE\nit = A()",
    "static": "class it:\n @staticmethod\n def k(): return VALUE",
    "operator": "class it:\n def __lt__(self, other): return VALUE",
    "slots": "class A: __slots__ = ('k',)\nit = A(); it.k = VALUE",
    "dataclass": "@dataclasses.dataclass\nclass it: k: int = VALUE",
    "named tuple": "it = collections.namedtuple('P', 'a b')(0, VALUE)",
    "enum": "class E(enum.IntEnum): A = VALUE\nit = lambda: E.A",
    "njit": "@numba.njit\ndef it(x): return x + VALUE",
    "vectorize": "@numba.vectorize\ndef it(x): return x + VALUE",
    "np.vectorize": "it = np.vectorize(lambda x: x + VALUE); it([1])",
    "generator": "it = np.random.default_rng(VALUE)",
    "beside a lock": "it = {'lock': threading.RLock(), 'k': VALUE}",
    "members": "class A: pass\nit = {A(), A()}\nfor a in it: a.k, a.among = VALUE, it",
    "order": "it = dict.fromkeys([1, 2][:: 3 - 2 * VALUE])",
    "no module": "n = {}; exec('class A: k = VALUE', n); it = n['A']",
    "wrapped partial": "it = functools.update_wrapper(functools.partial(pow, VALUE), pow)",
    "cached operator": "class it:\n @functools.cache\n def __call__(self): return VALUE",
    "categories": "it = pd.Series(['a'], dtype=pd.CategoricalDtype(['a', 'b'][:: 3 - 2 * VALUE]))",
    "named in text": "T = VALUE\nit = lambda table: table.query('a < @T')",
    "deep": "it = VALUE\nfor _ in range(5000): it = [it]",
}


@pytest.mark.parametrize("text", CELLS.values(), ids=CELLS)
def test_an_edit_changes_the_digest_and_a_repeat_does_not(text):
    first, again, edited = (digest(cell(text.replace("VALUE", value))) for value in "112")
    assert first == again != edited


def test_another_process_gives_the_same_digests():
    texts = [text.replace("VALUE", "1") for text in CELLS.values()]
    program = (
        "from mobench.tracing.digests import digest\n"
        f"for text in {texts!r}:\n"
        "    names = {'__name__': '__main__'}\n"
        f"    exec({HEADER!r} + text, names)\n"
        "    print(digest(names['it']))"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert printed == [digest(cell(text)) for text in texts]


def test_comments_docstrings_and_unread_globals_do_not_count():
    plain = "def it(x):\n if x:\n  return 1\n return 2"
    worded = "unread = 3\n\ndef it(x):\n 'Doc.'\n # Why.\n if x:\n  return (\n1)\n return 2"
    assert digest(cell(plain)) == digest(cell(worded))


def test_the_state_of_the_global_generators_does_not_count():
    text = "from numpy.random import rand\nfrom random import gauss\nit = lambda: rand() + gauss()"
    assert digest(cell(text)) == digest(cell(text + "\nit()"))


def test_a_path_counts_from_the_folder():
    here, there = (Tracer(folder=f).digest([f + "/a.txt"]) for f in ("/here", "/there"))
    assert here == there != Tracer(folder="/here").digest(["/here/b.txt"])
