"""Lets a compiled loop call Python, as it must to evaluate a plain pymoo problem.

A call costs a fraction of a microsecond. Returning to Python for each evaluation would cost
tens, to pass the loop its arguments again.
"""

import ctypes
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload


def call_python(address: int) -> None:
    """Call the Python function whose `id` this is, without arguments. The caller keeps it alive.

    What it raises passes through the compiled code, to the Python code that called that.
    """
    ctypes.cast(int(address), ctypes.py_object).value()


@intrinsic
def _call(typing: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        python = context.get_python_api(builder)
        result = python.call_function_objargs(builder.inttoptr(arguments[0], python.pyobj), ())
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, result)):
            context.call_conv.return_exc(builder)
        python.decref(result)

    return types.none(types.int64), generate


@overload(call_python, strict=False, jit_options={"_nrt": False})  # type: ignore[typeddict-unknown-key]
def _compiled_call(address: Any) -> Any:
    return lambda address: _call(address)  # type: ignore[call-arg]
