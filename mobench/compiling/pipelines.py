"""The options that make numba compile quickly, where it has the internals that they rest on."""

import functools
import inspect
from typing import Any, NamedTuple

RECURSIVE = ".numba.unresolved$"
"""Starts the name of a variable that numba fills with the address of the function so named."""

_NEEDED = {
    "library": (
        *("_final_module", "_linking_libraries", "_reload_init", "_finalized", "_codegen"),
        *("_ensure_finalized", "_get_module_for_linking", "_optimize_functions"),
        *("_optimize_final_module", "_finalize_final_module", "has_dynamic_globals"),
    ),
    "generator": ("_library_class", "_data_layout", "_pass_builder", "set_env"),
}


class Pipelines(NamedTuple):
    entry: dict[str, Any]
    helper: dict[str, Any]


@functools.cache
def pipelines() -> Pipelines:
    try:
        from numba.core.registry import cpu_target

        from mobench.compiling.helper_cache import HelperCompiler
        from mobench.compiling.libraries import EntryCompiler

        generator = cpu_target.target_context.codegen()
        found = {"generator": generator, "library": generator.create_library("probe")}
        for owner, names in _NEEDED.items():
            for name in names:
                inspect.getattr_static(found[owner], name)
        _passes, _builder = generator._function_pass_manager()
    except (ImportError, AttributeError, TypeError):
        return Pipelines({}, {})
    return Pipelines({"pipeline_class": EntryCompiler}, {"pipeline_class": HelperCompiler})
