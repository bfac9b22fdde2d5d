"""Keeps each helper's LLVM code on disk, so that another rule, problem or process only links it."""

# mypy: disable-error-code="no-untyped-call"

import contextlib
import functools
import hashlib
import pickle
import sys
import uuid
from pathlib import Path
from typing import Any, cast

import llvmlite
import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core import types
from numba.core.compiler import Compiler, compile_result
from numba.core.environment import Environment
from numba.core.funcdesc import PythonFunctionDescriptor
from numba.core.runtime.nrt import rtsys
from numba.core.typing.templates import signature

from mobench.compiling.libraries import Library, waits
from mobench.compiling.passes import DROP_UNUSED, run_passes
from mobench.compiling.pipelines import RECURSIVE
from mobench.compiling.reach import compiler_digest
from mobench.compiling.snapshot import lasting_digest

_ENVIRONMENT = "_ZN08NumbaEnv"
_ADDRESSES = (_ENVIRONMENT, RECURSIVE, "numba.dynamic.globals")
"""How the names start of variables that hold an address in this process."""
_SIMPLE = (types.Number, types.Boolean, types.NoneType, types.NumPyRandomGeneratorType)


class HelperCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        path = _path(function, self.state)
        if path is None:
            return super().compile_extra(function)
        with contextlib.suppress(Exception):  # a missing or damaged file costs a compilation
            return _load(path, function, self.state)
        result = super().compile_extra(function)
        with contextlib.suppress(Exception):
            _save(path, result)
        return result


@functools.cache
def _folder() -> Path | None:
    """Where numba keeps the entries."""
    try:
        return Path(str(numba.njit(cache=True)(lambda: None).stats.cache_path))
    except RuntimeError:  # no folder is writable
        return None


def _path(function: Any, state: Any) -> Path | None:
    """The file, named after all that decides the code; None if that cannot be told."""
    generator, folder = state.targetctx.codegen(), _folder()
    if generator._library_class is not Library or folder is None:
        return None
    digest, layout = lasting_digest(function), _layout(types.Tuple(state.args))
    if digest is None or layout is None:
        return None
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    target = generator.magic_tuple(), state.flags.get_mangle_string()
    facts = repr((digest, layout, compiler_digest(), versions, target))
    return folder / f"helper_{hashlib.sha256(facts.encode()).hexdigest()[:32]}.nbh"


def _symbol(path: Path) -> str:
    return f"_ZN5numba{len(path.stem)}{path.stem}Ev"


def _layout(kind: Any, named: bool = True) -> str | None:
    """A text that means this type in every process, if there is one."""
    if isinstance(kind, types.BaseTuple) and not isinstance(kind, types.Literal):
        parts = [_layout(part, named) for part in cast(Any, kind)]
        owner = getattr(kind, "instance_class", None)
        if None in parts or (owner and not named):
            return None
        return f"{owner and (owner.__module__, owner.__qualname__, owner._fields)}{parts}"
    if isinstance(kind, types.Omitted):
        return str(kind) if type(kind.value) in (bool, int, float, type(None)) else None
    item = kind.dtype if type(kind) is types.Array else kind
    fields = [field for _, field in item.members] if isinstance(item, types.Record) else [item]
    return str(kind) if all(isinstance(field, _SIMPLE) for field in fields) else None


def _save(path: Path, result: Any) -> None:
    returned = result.signature.return_type
    if not waits(result.library) or _layout(returned, named=False) is None:
        return
    if code := _self_contained(result.library, result.fndesc.mangled_name, _symbol(path)):
        content = pickle.dumps((returned, code))
        draft = path.with_suffix(f".{uuid.uuid4().hex}")
        try:
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def _self_contained(library: Library, function: str, name: str) -> bytes | None:
    """Bitcode that exports `function` alone, as `name`: numba's names recur in other processes."""
    module, reached = library.joined()
    others = [one for one in (library, *reached) if one is not rtsys.library]
    if any(not waits(one) or one._reload_init for one in others):
        return None
    for other in library.exported - {function}:
        module.get_function(other).linkage = "internal"
    module.get_function(function).name = name
    for variable in module.global_variables:
        if variable.name.startswith(_ENVIRONMENT):
            variable.linkage = "internal"  # so that it goes, unless it is used
    run_passes(module, library.codegen, DROP_UNUSED)
    if any(variable.name.startswith(_ADDRESSES) for variable in module.global_variables):
        return None
    return bytes(module.as_bitcode())


def _load(path: Path, function: Any, state: Any) -> Any:
    stored = path.read_bytes()
    if hashlib.sha256(stored[32:]).digest() != stored[:32]:
        raise ValueError(f"{path} is damaged")
    returned, code = pickle.loads(stored[32:])
    context, arguments = state.targetctx, tuple(state.args)
    library = context.codegen().create_library(path.stem)
    library._final_module = llvm.parse_bitcode(code)
    library.add_linking_library(rtsys.library)
    description = PythonFunctionDescriptor(
        native=True,
        modname=__name__,
        qualname=function.__qualname__,
        unique_name=path.stem,
        doc="",
        typemap=None,
        restype=returned,
        calltypes=None,
        args=[f"argument{index}" for index in range(len(arguments))],
        kws=(),
        mangler=lambda *_, **__: _symbol(path),
        argtypes=arguments,
        inline=True,
        env_name=f"{_ENVIRONMENT}{path.stem}",
    )
    environment = Environment.from_fndesc(description)
    handle = context.get_executable(library, description, environment)
    context.insert_user_function(handle, description, [library])
    return compile_result(
        typing_context=state.typingctx,
        target_context=context,
        entry_point=handle,
        signature=signature(returned, *arguments),
        objectmode=False,
        lifted=(),
        fndesc=description,
        library=library,
        environment=environment,
        metadata={},
        reload_init=[],
    )
