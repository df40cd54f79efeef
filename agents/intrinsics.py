"""What Numba does not offer by itself. Nothing here is ecology."""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing import templates
from numba.extending import intrinsic, lower_getattr_generic, models, register_model


class ByAddress(types.Type):
    """A bundle that is handed to rules as one address, and so costs nothing until it is read."""

    def __init__(self, bundle: Any) -> None:
        self.bundle, self._parts = bundle, str(bundle)
        super().__init__(f"ByAddress({bundle.instance_class.__name__})")

    @property
    def key(self) -> str:
        return self._parts


register_model(ByAddress)(models.OpaqueModel)


@templates.infer_getattr
class _Parts(templates.AttributeTemplate):
    key = ByAddress

    def generic_resolve(self, kind: ByAddress, name: str) -> Any:
        part = kind.bundle[kind.bundle.fields.index(name)]
        return ByAddress(part) if isinstance(part, types.NamedTuple) else part


@lower_getattr_generic(ByAddress)
def _read_part(context: Any, builder: Any, kind: ByAddress, address: Any, name: str) -> Any:
    number = kind.bundle.fields.index(name)
    bundle = builder.bitcast(address, context.get_value_type(kind.bundle).as_pointer())
    place = cgutils.gep_inbounds(builder, bundle, 0, number)
    if isinstance(kind.bundle[number], types.NamedTuple):
        return builder.bitcast(place, cgutils.voidptr_t)
    part = builder.load(place)
    # No part ever changes, and a loop can be vectorised only if LLVM is told so.
    part.set_metadata("invariant.load", builder.module.add_metadata([]))
    return part


@intrinsic
def by_address(typing_context: Any, bundle: Any) -> Any:
    """The same bundle as one address, with a plain address in place of each array of numbers.

    Handing a rule whole bundles of arrays is most of a small world's work, and of the compiler's.
    With NUMBA_BOUNDSCHECK=1 the arrays stay, so that every index is checked.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = _pointer_value(context, builder, bundle, arguments[0])
        address = builder.bitcast(cgutils.alloca_once_value(builder, value), cgutils.voidptr_t)
        # An empty instruction that LLVM cannot see through, so that no read moves above the write.
        same = ir.FunctionType(address.type, [address.type])
        return builder.asm(same, "", "=r,0,~{memory}", [address], side_effect=True)

    return ByAddress(_pointer_type(bundle))(bundle), generate


def _is_stripped(kind: Any) -> bool:
    of_numbers = isinstance(kind, types.Array) and not isinstance(kind.dtype, types.Record)
    return of_numbers and not numba.config.BOUNDSCHECK


def _pointer_type(kind: Any) -> Any:
    if isinstance(kind, types.BaseNamedTuple):
        parts = [_pointer_type(part) for part in kind]
        return types.BaseTuple.from_types(parts, kind.instance_class)
    return types.CPointer(kind.dtype) if _is_stripped(kind) else kind


def _pointer_value(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.BaseNamedTuple):
        parts = zip(kind, cgutils.unpack_tuple(builder, value), strict=True)
        values = [_pointer_value(context, builder, *part) for part in parts]
        return context.make_tuple(builder, _pointer_type(kind), values)
    return context.make_array(kind)(context, builder, value).data if _is_stripped(kind) else value


def _in_32_bits(instruction: str) -> Any:
    """Numba widens every sum to 64 bits, of which a processor works on half as many at once."""

    def operation(typing_context: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(*arguments)

        return types.int32(types.int32, types.int32), generate

    return intrinsic(operation)


add32, multiply32, shift_down32 = map(_in_32_bits, ("add", "mul", "lshr"))


@intrinsic
def nonzero_bits(typing_context: Any, array: Any, first: Any) -> Any:
    """For the 32 bytes from array[first], one bit each: whether it is other than 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data, first = arguments
        if isinstance(array, types.Array):
            data = context.make_array(array)(context, builder, data).data
        row = ir.VectorType(ir.IntType(8), 32)
        values = builder.load(
            builder.bitcast(builder.gep(data, [first]), row.as_pointer()), align=1
        )
        bits = builder.bitcast(builder.icmp_unsigned("!=", values, row(None)), ir.IntType(32))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(array, types.int64), generate


@intrinsic
def highest_bit(typing_context: Any, bits: Any) -> Any:
    """The number of the highest bit that is set. Some bit must be."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sub(ir.IntType(64)(63), builder.ctlz(arguments[0], cgutils.true_bit))

    return types.int64(types.int64), generate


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
