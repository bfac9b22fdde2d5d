import bz2
import gzip
import io
import lzma
import pickle
import tomllib
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from PIL import Image

from mobench import InputError
from mobench.tables import read_tables, tables_in
from mobench.text_files import decode
from mobench.text_files.toml import load_toml


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


BINARY = {
    "gzip": gzip.compress(b"1,2"),
    "bzip2": bz2.compress(b"1,2"),
    "xz": lzma.compress(b"1,2"),
    "pickle": pickle.dumps([1]),
    "NumPy array": written(lambda file: np.save(file, [1])),
    "archive of NumPy": written(lambda file: np.savez(file, [1])),
    "MATLAB": written(lambda file: scipy.io.savemat(file, {"a": 1})),
    "JPEG": written(lambda file: Image.new("L", (1, 1)).save(file, "JPEG")),
    "binary file": np.arange(1.0, 9.0).tobytes(),
}


@pytest.mark.parametrize("kind", BINARY)
@pytest.mark.parametrize("read", [decode, tables_in])
def test_a_binary_file_is_refused_as_what_it_is(read, kind):
    with pytest.raises(InputError, match=f"this is .*{kind}.*; "):
        read(Path("a.csv"), BINARY[kind])


@pytest.mark.parametrize("first", ["MZ", "BM", "PAR1", "ID3", "MATLAB", "CDF", "FEA1", "BZh1"])
def test_text_may_begin_like_a_binary_file(first):
    for encoding in ("utf-8", "utf-16-le"):
        assert decode(Path("a"), f"{first},1".encode(encoding), legacy=True)[0] == f"{first},1"


@pytest.mark.parametrize("depth", [40, 300, 2000, 200_000])
def test_deep_toml_is_refused(tmp_path, depth):
    key = "a." * depth + "a"
    for text in (
        f"{key} = 1",
        f"[{key}]",
        f"[[{key}]]",
        "'a' . " * depth + "a = 1",
        "a = " + "{a = " * depth + "1" + "}" * depth,
        "a = " + "[" * depth + "]" * depth,
    ):
        (tmp_path / "a").write_text(text)
        with pytest.raises(InputError, match="nested more than 32 deep"):
            load_toml(tmp_path / "a")


def test_dots_in_texts_comments_and_numbers_are_not_depth(tmp_path):
    dots = "a." * 99
    text = f'a = \'{dots}\' # {dots}\nb = """\n"{dots}"""\nc = {[0.5] * 99}'
    (tmp_path / "a").write_text(text)
    assert load_toml(tmp_path / "a") == tomllib.loads(text)


def test_a_file_whose_numbers_might_not_fit_in_memory_is_refused_by_its_size(tmp_path, monkeypatch):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr(resource, "getrlimit", lambda _: (2 * 10**9, 2 * 10**9))
    with (tmp_path / "a.csv").open("wb") as file:
        file.truncate(609 * 10**6)
    with pytest.raises(InputError, match=r"limit of \d+ MB for the memory"):
        read_tables(tmp_path / "a.csv")
