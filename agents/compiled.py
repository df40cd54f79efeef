"""How rules become machine code. Nothing here is ecology.

A rule is a plain function until an `entry` that calls it is first run. The entry is then compiled
with its rules, less whatever its `Build` leaves out.
"""

import ast
import gc
import logging
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from types import CodeType, FunctionType
from typing import Any, NamedTuple, TypeVar

import numba

from agents.cache import keep_on_disk, source_of
from agents.linking import EntryCompiler, RuleCompiler, RuleDispatcher

F = TypeVar("F", bound=Callable[..., Any])

# Rules allocate nothing, so they can do without Numba's reference counts (`_nrt`), which would
# cost a small world more than its animals do.
OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

# Each is told True as a compilation begins, and False as it ends.
on_compiling: list[Callable[[bool], None]] = []


class Build(NamedTuple):
    """A version of an entry for worlds in which some fields are zero.

    With "has_map" among them, `if land.has_map:` is compiled as `if False:`, and the rules that
    only a map needs are not compiled at all.
    """

    name: str
    zeros: frozenset[str]


WHOLE = Build("whole", frozenset())


def rule(function: F) -> F:
    """Mark a function that compiled code calls. It must be imported by its own name."""
    return _marked(function, "noinline", "optsize")


def vectorised(function: F) -> F:
    """A rule with a simple loop over all animals or cells, which repays a longer compilation."""
    return _marked(function, "noinline")


def inlined(function: F) -> F:
    """A rule that is called for one animal at a time, or in one place, and must cost no call."""
    return _marked(function, "alwaysinline")


def _marked(function: F, *llvm_attributes: str) -> F:
    vars(function)["llvm_attributes"] = llvm_attributes
    return function


def entry(function: F, build: Build = WHOLE) -> F:
    """Compile a function that Python calls, and keep the result on disk."""

    class Compiler(EntryCompiler):
        def compile_extra(self, function: Any) -> Any:
            with _compiling():
                return super().compile_extra(_specialised(function, build.zeros))

    named = _marked(FunctionType(function.__code__, function.__globals__), "optsize")
    # This names its files, so code that was kept for other zeros is never loaded.
    checksum = zlib.crc32(" ".join(sorted(build.zeros)).encode())
    named.__qualname__ = f"{function.__qualname__}_{build.name}_{checksum:x}"
    compiled = numba.njit(**OPTIONS, pipeline_class=Compiler)(named)
    keep_on_disk(compiled, named)
    return compiled


@contextmanager
def _compiling() -> Iterator[None]:
    _explain_the_wait()
    for listener in on_compiling:
        listener(True)
    was_collecting = gc.isenabled()
    gc.disable()  # it would scan the compiler's many objects again and again
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()
        for listener in on_compiling:
            listener(False)


@cache
def _explain_the_wait() -> None:
    """Once."""
    logging.getLogger("preywatch").warning(
        "Compiling the simulation for this computer. Later runs start at once."
    )


def _specialised(function: Any, zeros: frozenset[str]) -> FunctionType:
    """The function with those fields read as False, calling rules of which the same is true."""
    code = _without(function, zeros) if zeros & {*function.__code__.co_names} else function.__code__
    rules = {
        name: _compiled_rule(called, zeros & _names_within(called))  # so that builds share most
        for name, called in _rules_called(function).items()
    }
    twin = FunctionType(code, function.__globals__ | rules)
    twin.__qualname__ = function.__qualname__
    return _marked(twin, *function.llvm_attributes)


@cache
def _compiled_rule(function: Any, zeros: frozenset[str]) -> RuleDispatcher:
    options = {"nopython": True, "no_cpython_wrapper": True}
    return RuleDispatcher(
        _specialised(function, zeros), targetoptions=OPTIONS | options, pipeline_class=RuleCompiler
    )


def _rules_called(function: Any) -> dict[str, Any]:
    named = {name: function.__globals__.get(name) for name in function.__code__.co_names}
    return {n: f for n, f in named.items() if hasattr(f, "llvm_attributes")}


@cache
def _names_within(function: Any) -> frozenset[str]:
    """All that a rule uses, itself or through other rules."""
    called = _rules_called(function).values()
    return frozenset(function.__code__.co_names).union(*map(_names_within, called))


def _without(function: Any, zeros: frozenset[str]) -> CodeType:
    """Python's own compiler drops the branches that a constant rules out."""

    class ReadAsFalse(ast.NodeTransformer):
        def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
            if node.attr in zeros and isinstance(node.ctx, ast.Load):
                return ast.copy_location(ast.Constant(False), node)
            return self.generic_visit(node)

    code = function.__code__
    module = ast.parse(source_of(function.__module__))
    module.body = [
        ReadAsFalse().visit(node)
        for node in module.body
        if isinstance(node, ast.FunctionDef) and node.name == code.co_name
    ]
    constants = compile(module, code.co_filename, "exec").co_consts
    return next(constant for constant in constants if isinstance(constant, CodeType))
