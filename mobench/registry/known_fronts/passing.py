"""Recognises an `_evaluate` that counts, logs or waits, and leaves the values to its parent."""

import ast
import inspect
import textwrap
from typing import Any, TypeGuard

from pymoo.core.problem import Problem

_READ_ONLY = ("shape", "copy", "tolist")


def only_watches(problem: Problem, stock: type) -> bool:
    classes = type(problem).__mro__
    overrides = [vars(each).get("_evaluate") for each in classes[: classes.index(stock)]]
    return "_evaluate" not in vars(problem) and all(map(_passes_on, filter(None, overrides)))


def _passes_on(method: Any) -> bool:
    """Whether `out` goes nowhere but to `super()._evaluate(x, out)`, and `x` is left as it is."""
    try:
        function = ast.parse(textwrap.dedent(inspect.getsource(method))).body[0]
    except (OSError, TypeError, SyntaxError):
        return False
    if not isinstance(function, ast.FunctionDef) or function.decorator_list:
        return False
    if len(function.args.args) < 3:
        return False
    x, out = (argument.arg for argument in function.args.args[1:3])
    nodes = list(ast.walk(function))
    handed = [node.args[:2] for node in nodes if _calls(node, "super()._evaluate")]
    if [list(map(ast.unparse, arguments)) for arguments in handed] != [[x, out]]:
        return False
    allowed = [*handed[0], *(seen for node in nodes for seen in _looked_at(node))]
    return all(
        node in (allowed if node.id == x else handed[0])
        for node in nodes
        if isinstance(node, ast.Name) and node.id in (x, out)
    )


def _calls(node: ast.AST, name: str) -> TypeGuard[ast.Call]:
    return isinstance(node, ast.Call) and ast.unparse(node.func) == name


def _looked_at(node: ast.AST) -> list[ast.expr]:
    if _calls(node, "len"):
        return node.args
    return [node.value] if isinstance(node, ast.Attribute) and node.attr in _READ_ONLY else []
