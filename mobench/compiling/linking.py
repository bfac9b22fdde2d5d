"""Calls to a large kernel that is compiled and cached once, and not again within each caller."""

from collections.abc import Callable
from typing import Any, TypeVar

import llvmlite.binding
import numba
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import lower_builtin, type_callable

from mobench.compiling.compilation import compiled

Argument = TypeVar("Argument")

_LINKED: dict[Callable[[Any], int], Any] = {}
"""The type of each linked function's argument."""


def link(function: Callable[[Any], int], example: Any) -> None:
    """Compile or load `function`, by calling it on `example`.

    Each process must do so before it loads code that calls the function `apart`.
    """
    if function in _LINKED or numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return
    built: Any = compiled(function)
    built(example)
    kind = numba.typeof(example)
    result = built.dispatcher.overloads[kind,]
    address = result.library.get_pointer_to_function(result.fndesc.llvm_func_name)
    llvmlite.binding.add_symbol(_symbol(function), address)
    _LINKED[function] = kind


def _symbol(function: Callable[[Any], int]) -> str:
    return f"{function.__module__}.{function.__qualname__}"


def apart(function: Callable[[Argument], int]) -> Callable[[Argument], int]:
    """A stand-in for a kernel of one argument, through which compiled code calls its `link`.

    The kernel must not raise.
    """

    def call(argument: Argument) -> int:
        return function(argument)

    def typer(argument: Any) -> Any:
        if argument != _LINKED.get(function):
            raise TypingError(f"{_symbol(function)} is not linked for {argument}")
        return types.int64

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        convention, kinds = context.call_conv, (signature.return_type, signature.args)
        kind = convention.get_function_type(*kinds)
        callee = cgutils.get_or_insert_function(builder.module, kind, _symbol(function))
        callee.attributes.add("cold")  # so that the caller keeps its registers for its usual path
        return convention.call_function(builder, callee, *kinds, arguments)[1]

    type_callable(call)(lambda _: typer)
    lower_builtin(call, types.Any)(generate)
    return call
