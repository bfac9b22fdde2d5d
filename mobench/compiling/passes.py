"""Draft builds: with `NUMBA_OPT=0`, code is ready sooner and runs slower, with the same results.

numba's own level 0 saves little, because it hands the code generator five times as much code. A
draft runs the few cheap passes that remove that bulk, and no others.
"""

# mypy: disable-error-code="no-untyped-call"

from typing import Any

import llvmlite.binding as llvm
from numba.core import config

TIDY = ("sroa", "simplify_cfg", "instruction_combine", "sroa", "simplify_cfg", "refprune")
DROP_UNUSED = "global_dead_code_eliminate"
INLINE = ("always_inliner", DROP_UNUSED)


def is_draft() -> bool:
    return bool(config.OPT == 0)  # type: ignore[attr-defined]


def run_passes(module: Any, generator: Any, *names: str) -> None:
    passes = llvm.create_new_module_pass_manager()
    for name in names:
        getattr(passes, f"add_{name}_pass")()
    passes.run(module, generator._pass_builder())
