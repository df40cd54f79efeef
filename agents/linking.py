"""Makes Numba optimise each rule once, as part of its entry. Nothing here is ecology.

Left alone, Numba makes machine code of every rule, again within each of its callers, and again for
each constant that it is called with. This file, `cache.py` and `intrinsics.py` rely on private
parts of Numba, which is why pyproject.toml caps its version.
"""

from collections.abc import Iterator
from typing import Any

from numba.core import codegen, compiler, registry, types

# Passes for what no rule has: closures, `with`, whole-array arithmetic and the like.
UNNEEDED = {
    "WithLifting", "InlineClosureLikes", "RewriteSemanticConstants", "DeadBranchPrune",
    "RewriteDynamicRaises", "MakeFunctionToJitFunction", "InlineInlinables", "FindLiterallyCalls",
    "LiteralUnroll", "LiteralPropagationSubPipelinePass", "InlineOverloads", "NopythonRewrites",
}  # fmt: skip


class RuleDispatcher(registry.CPUDispatcher):
    """Numbers reach a rule as 64-bit values, so one compilation serves all of its callers."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template([_widened(kind) for kind in args], kws)


def _widened(kind: Any) -> Any:
    if isinstance(kind, types.Integer):
        return types.int64
    return types.float64 if isinstance(kind, types.Float) else types.unliteral(kind)


class _NeverRun:
    """Stands in for Numba's code generator, which would look for a rule's machine code."""

    def __init__(self, generator: Any) -> None:
        self._generator = generator

    def __getattr__(self, name: str) -> Any:
        return getattr(self._generator, name)

    def set_env(self, name: str, environment: Any) -> None:
        pass


class _Library(codegen.JITCodeLibrary):
    """The LLVM code of one function, which is given these LLVM attributes."""

    def __init__(self, generator: Any, name: str, attributes: tuple[str, ...]) -> None:
        super().__init__(generator, name)
        self._attributes = attributes

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration and function.linkage in ("", "external"):
                function.attributes.update(self._attributes)
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        """They are optimised later, with the whole entry."""
        module.data_layout = self._codegen._data_layout


class _RuleLibrary(_Library):
    """It stays as it is until an entry takes it in."""

    @property
    def codegen(self) -> Any:
        return _NeverRun(self._codegen)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self.finalize()
        return 0


class _EntryLibrary(_Library):
    def finalize(self) -> None:
        self.enable_object_caching()
        self._linking_libraries = list(_all_called(self, set()))[::-1]
        super().finalize()

    def _optimize_final_module(self) -> None:
        # Rules are made private to their entry, or another build's could be called instead.
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage.name == "linkonce_odr":
                function.linkage = "internal"
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


def _all_called(library: Any, seen: set[Any]) -> Iterator[Any]:
    """Each comes after those that it calls."""
    for called in library._linking_libraries:
        if called not in seen:
            seen.add(called)
            if isinstance(called, _RuleLibrary):
                yield from _all_called(called, seen)
            yield called


class _Flags(compiler.Flags):
    """Numba compares its flags for nearly every operator. This compares only those that are set."""

    def __hash__(self) -> int:
        return 0

    def __eq__(self, other: Any) -> bool:
        return isinstance(other, _Flags) and self._values == other._values


class RuleCompiler(compiler.Compiler):
    library_class: type[_Library] = _RuleLibrary

    def compile_extra(self, function: Any) -> Any:
        generator, name = self.state.targetctx.codegen(), function.__qualname__
        self.state.library = self.library_class(generator, name, function.llvm_attributes)
        self.state.flags = _Flags(self.state.flags)
        return super().compile_extra(function)

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [each for each in pipeline.passes if each[0].__name__ not in UNNEEDED]
        pipeline.finalize()
        return [pipeline]


class EntryCompiler(RuleCompiler):
    library_class = _EntryLibrary
