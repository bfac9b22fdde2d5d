"""Whether a worker that ran a module's file would get the code that this process has."""

import functools
import sys
from collections.abc import Iterator
from importlib.machinery import SourceFileLoader
from importlib.util import decode_source
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

from mobench.registry.files import TextLoader
from mobench.tracing import bytecode
from mobench.tracing.origins import PLUGIN_PREFIX


def has_source(name: str) -> bool:
    """A script, a notebook, and a module that is still being imported, have none to run."""
    module = sys.modules.get(name)
    if module is None or name == "__main__":
        return False
    if name.startswith(PLUGIN_PREFIX):
        return True
    spec = getattr(module, "__spec__", None)
    if spec is None or getattr(spec, "_initializing", False):
        return False
    if spec.origin is None:
        return spec.submodule_search_locations is not None
    plain = type(spec.loader) in (SourceFileLoader, TextLoader)
    return plain and Path(spec.origin).is_file() and not is_outdated(name)


def is_outdated(name: str) -> bool:
    """Whether its file was edited after it was imported."""
    module = sys.modules.get(name)
    loader = getattr(getattr(module, "__spec__", None), "loader", None)
    if module is None or not isinstance(loader, SourceFileLoader) or name == "__main__":
        return False
    try:
        text = decode_source(Path(loader.path).read_bytes())
        if isinstance(loader, TextLoader):
            return text != loader.text
        written = _functions_in(text)
    except (OSError, SyntaxError, ValueError):
        return True
    own = (code for code in _functions_of(module) if code.co_filename == loader.path)
    return _cache_is_older(module) or any(bytecode.read(c).digest not in written for c in own)


def _cache_is_older(module: ModuleType) -> bool:
    """A .pyc file begins with the time and size of its source, unless its flags say otherwise."""
    try:
        with Path(vars(module)["__cached__"]).open("rb") as file:
            _magic, flags, *stamp = (int.from_bytes(file.read(4), "little") for _ in range(4))
        now = Path(str(module.__file__)).stat()
    except (OSError, KeyError, TypeError):
        return False
    current = [int(now.st_mtime) & 0xFFFFFFFF, now.st_size]
    return not sys.dont_write_bytecode and flags == 0 and stamp != current


@functools.lru_cache(maxsize=256)
def _functions_in(text: str) -> set[str]:
    found, waiting = set(), [compile(text, "", "exec", dont_inherit=True)]
    while waiting:
        inner = [item for item in waiting.pop().co_consts if isinstance(item, CodeType)]
        found |= {bytecode.read(code).digest for code in inner}
        waiting += inner
    return found


def _functions_of(module: ModuleType) -> Iterator[CodeType]:
    for value in list(vars(module).values()):
        for member in list(vars(value).values()) if isinstance(value, type) else [value]:
            if isinstance(member, FunctionType):
                yield member.__code__
