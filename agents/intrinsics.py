"""Three things that Numba does not offer by itself. Nothing here is ecology."""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing import templates
from numba.extending import intrinsic, lower_getattr_generic, models, register_model

from agents.arrays import Terrain


class SetAside(types.Type):
    """A bundle that is handed to rules as one address, and so costs nothing until it is read."""

    def __init__(self, bundle: Any) -> None:
        self.bundle = bundle
        super().__init__(f"SetAside({bundle})")


register_model(SetAside)(models.OpaqueModel)


@templates.infer_getattr
class _Parts(templates.AttributeTemplate):
    key = SetAside

    def generic_resolve(self, kind: SetAside, name: str) -> Any:
        return kind.bundle[kind.bundle.fields.index(name)]


@lower_getattr_generic(SetAside)
def _read_part(context: Any, builder: Any, kind: SetAside, address: Any, name: str) -> Any:
    bundle = builder.bitcast(address, context.get_value_type(kind.bundle).as_pointer())
    return builder.load(cgutils.gep_inbounds(builder, bundle, 0, kind.bundle.fields.index(name)))


@intrinsic
def as_pointers(typing_context: Any, bundle: Any) -> Any:
    """The same bundle, with a plain address in place of each array of numbers.

    An array is seven words to hand to a rule and an address is one, which in a small world is most
    of the work. With NUMBA_BOUNDSCHECK=1 the arrays stay, so that every index is checked.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _pointer_value(context, builder, bundle, arguments[0])

    return _pointer_type(bundle)(bundle), generate


def _is_stripped(kind: Any) -> bool:
    of_numbers = isinstance(kind, types.Array) and not isinstance(kind.dtype, types.Record)
    return of_numbers and not numba.config.BOUNDSCHECK


def _pointer_type(kind: Any) -> Any:
    if isinstance(kind, types.BaseNamedTuple):
        parts = [_pointer_type(part) for part in kind]
        bundle = types.BaseTuple.from_types(parts, kind.instance_class)
        return SetAside(bundle) if kind.instance_class is Terrain else bundle
    return types.CPointer(kind.dtype) if _is_stripped(kind) else kind


def _pointer_value(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.BaseNamedTuple):
        parts = zip(kind, cgutils.unpack_tuple(builder, value), strict=True)
        values = [_pointer_value(context, builder, *part) for part in parts]
        if not isinstance(result := _pointer_type(kind), SetAside):
            return context.make_tuple(builder, result, values)
        bundle = context.make_tuple(builder, result.bundle, values)
        return builder.bitcast(cgutils.alloca_once_value(builder, bundle), cgutils.voidptr_t)
    return context.make_array(kind)(context, builder, value).data if _is_stripped(kind) else value


@intrinsic
def prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """Start fetching array[index] from memory, as it will be needed soon."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        if isinstance(array, types.CPointer):
            word = ir.IntType(32)
            address = builder.bitcast(builder.gep(arguments[0], [arguments[1]]), cgutils.voidptr_t)
            kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
            fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
            builder.call(fetch, [address, word(0), word(3), word(1)])

    return types.void(array, types.int64), generate
