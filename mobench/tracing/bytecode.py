"""What a function does and which names it reads, told from its bytecode: a cell has no file."""

import bisect
import dis
import functools
import hashlib
import re
from types import CodeType
from typing import NamedTuple

_IDLE = {"NOP", "EXTENDED_ARG", "RESUME", "CACHE", "NOT_TAKEN"}
# As in eval("LIMIT"), and in pandas' table.query("a < @LIMIT").
_READ_BY_TEXT = {"globals", "eval", "exec", "query"}
_JUMPS = {*dis.hasjrel, *dis.hasjabs}
# Functions, generators and coroutines, and * and ** parameters.
_MEANINGFUL_FLAGS = 0x2AC


class Import(NamedTuple):
    module: str
    """With a dot in front for each level of a relative import."""
    names: tuple[str, ...]


class Reading(NamedTuple):
    digest: str
    """Of the instructions. File, lines, comments and docstrings make no difference."""
    chains: tuple[tuple[str, ...], ...]
    """Each global that is read, with the attributes taken from it, as ("np", "linalg", "norm")."""
    imports: tuple[Import, ...]


@functools.lru_cache(maxsize=4096)
def read(code: CodeType) -> Reading:
    """Functions and classes defined within count as part of it."""
    steps = [step for step in dis.get_instructions(code) if step.opname not in _IDLE]
    inner = [read(constant) for constant in code.co_consts if isinstance(constant, CodeType)]
    offsets = [step.offset for step in steps]
    outline = [
        (code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount),
        (code.co_flags & _MEANINGFUL_FLAGS, code.co_varnames, code.co_freevars),
        [(step.opname, _argument(step, code, offsets)) for step in steps],
        [
            [_index(offset, offsets) for offset in (entry.start, entry.end, entry.target)]
            for entry in dis.Bytecode(code).exception_entries  # type: ignore[attr-defined]
        ],
    ]
    chains = [*_chains(steps), *(chain for part in inner for chain in part.chains)]
    if _READ_BY_TEXT.intersection(code.co_names):
        texts = (step.argval for step in steps if step.opcode in dis.hasconst)
        words = (re.findall(r"\w+", text) for text in texts if isinstance(text, str))
        chains += [(word,) for some in words for word in some]
    imports = [*_imports(steps), *(found for part in inner for found in part.imports)]
    return Reading(
        hashlib.sha256(ascii(outline).encode()).hexdigest()[:16],
        tuple(dict.fromkeys(chains)),
        tuple(dict.fromkeys(imports)),
    )


def _argument(step: dis.Instruction, code: CodeType, offsets: list[int]) -> object:
    if step.opcode in dis.hasconst:
        return _constant(code.co_consts[step.arg or 0])
    if step.opcode in _JUMPS:
        return _index(step.argval, offsets)
    return step.argrepr or step.arg


def _index(offset: int, offsets: list[int]) -> int:
    return bisect.bisect_left(offsets, offset)


def _constant(value: object) -> object:
    if isinstance(value, CodeType):
        return read(value).digest
    if isinstance(value, tuple):
        return [_constant(item) for item in value]
    if isinstance(value, frozenset):
        return {"set": sorted(ascii(_constant(item)) for item in value)}
    return hex(value) if type(value) is int else ascii(value)


def _chains(steps: list[dis.Instruction]) -> list[tuple[str, ...]]:
    chains: list[list[str]] = []
    open_chain = False
    for step in steps:
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"):
            chains.append([step.argval])
            open_chain = True
        elif open_chain and step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            chains[-1].append(step.argval)
        else:
            open_chain = False
    return [tuple(chain) for chain in chains]


def _imports(steps: list[dis.Instruction]) -> list[Import]:
    return [
        Import("." * level.argval + step.argval, tuple(names.argval or ()))
        for level, names, step in zip(steps, steps[1:], steps[2:], strict=False)
        if step.opname == "IMPORT_NAME"
    ]
