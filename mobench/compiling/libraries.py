"""Makes machine code only of what Python calls.

numba optimises each helper, its own included, and makes machine code of it; then again within each
caller, at every level of nesting. Here a helper waits as LLVM code, until an entry links all that
it reaches and optimises the whole once.
"""

# mypy: disable-error-code="no-untyped-call"

import gc
from typing import Any

import llvmlite.binding as llvm
from numba.core import codegen
from numba.core.compiler import Compiler

from mobench.compiling.passes import INLINE, TIDY, is_draft, run_passes
from mobench.compiling.pipelines import RECURSIVE


class Library(codegen.JITCodeLibrary):
    """Is built when its machine code is first needed, which for a helper is usually never."""

    _codegen: Any

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.built = False
        self.exported: set[str] = set()
        self.environments: dict[str, Any] = {}

    @property
    def codegen(self) -> Any:
        return self._codegen if self.built else _Unbuilt(self)

    def add_ir_module(self, module: Any) -> None:
        if module.name == "wrapper":  # unpacks the arguments: long, and no quicker if optimised
            for function in module.functions:
                if function.name.startswith("_ZN7cpython"):
                    function.attributes.add("noinline")
                    function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        if is_draft():
            run_passes(module, self._codegen, *TIDY)
            return
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)

    def _optimize_final_module(self) -> None:
        if is_draft():
            run_passes(self._final_module, self._codegen, *INLINE)
        else:
            super()._optimize_final_module()

    def finalize(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == llvm.Linkage.external and not function.is_declaration:
                self.exported.add(function.name)
                function.linkage = "weak_odr"  # two libraries may define it
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> Any:
        self._ensure_finalized()
        if not self.built and name not in self.exported:
            return 0
        self._build()
        return super().get_pointer_to_function(name)

    def _get_module_for_linking(self) -> Any:
        """Only numba's own kind of library asks, as when a user's `njit` function is the caller."""
        self._build()
        return super()._get_module_for_linking()

    @property
    def has_dynamic_globals(self) -> Any:
        """numba's own cache asks this before it takes the machine code."""
        self._build()
        return super().has_dynamic_globals

    def _finalize_final_module(self) -> None:
        self.built = True  # also when numba's cache loads it
        super()._finalize_final_module()

    def joined(self) -> tuple[Any, list[Any]]:
        """A module of its code and that of the helpers that wait; and all that it reaches."""
        module, reached = self._final_module.clone(), list(_reached(self, {}))
        private: set[str] = set()
        for library in filter(waits, reached):
            module.link_in(library._final_module, preserve=True)
            private |= library.exported
        recursive = {one.name.removeprefix(RECURSIVE) for one in module.global_variables}
        for name in private | self.exported:
            public = name in self.exported or name in recursive
            module.get_function(name).linkage = "external" if public else "internal"
        return module, reached

    def _build(self) -> None:
        self._ensure_finalized()
        if self.built:
            return
        self._final_module, reached = self.joined()
        for library in filter(waits, reached):
            self.environments |= library.environments
            self._reload_init |= library._reload_init
        self._linking_libraries = [library for library in reached if not waits(library)]
        self._finalized = False
        super().finalize()
        for name in [one.name for one in self._final_module.global_variables]:
            if name in self.environments:
                self._codegen.set_env(name, self.environments[name])


def waits(library: Any) -> bool:
    return isinstance(library, Library) and not library.built


def _reached(library: Any, found: dict[Any, None]) -> dict[Any, None]:
    for other in library._linking_libraries:
        if other not in found:
            found[other] = None
            if waits(other):
                _reached(other, found)
    return found


class _Unbuilt:
    """The code generator of a library that has no address yet to write an environment to."""

    def __init__(self, library: Library) -> None:
        self.library = library

    def __getattr__(self, name: str) -> Any:
        return getattr(self.library._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        self.library.environments[name] = environment


class EntryCompiler(Compiler):
    """While it works, and holds numba's lock, each new library is a `Library`."""

    def compile_extra(self, function: Any) -> Any:
        generator = self.state.targetctx.codegen()
        usual, collecting = generator._library_class, gc.isenabled()
        generator._library_class = Library
        gc.disable()  # it would search the compiler's millions of live objects again and again
        try:
            return super().compile_extra(function)
        finally:
            generator._library_class = usual
            if collecting:
                gc.enable()
