"""What kernels need and numba lacks: SIMD vectors of 16 floats, bit casts and prefetching.

These emit generic LLVM vector code, so they run on any CPU: LLVM splits a vector into as many registers as
it takes. Offsets count elements of a C-contiguous array, and are not checked.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

intrinsic: Any = extending.intrinsic  # its own type does not know that callers omit the first argument

LANES = 16
KEY_LANES = 8

_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_KEYS = ir.VectorType(ir.IntType(64), KEY_LANES)
_I32 = ir.IntType(32)


class _FloatsType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="cluprop.Floats")


@register_model(_FloatsType)
class _FloatsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


_floats = _FloatsType()


def _address(context: Any, builder: Any, array_type: Any, array: Any, offset: Any, pointee: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), pointee.as_pointer())


def _shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_I32, len(picks)), picks))


def _broadcast(builder: Any, value: Any, vector: Any) -> Any:
    single = builder.insert_element(ir.Constant(vector, None), value, _I32(0))
    return _shuffle(builder, single, single, [0] * vector.count)


def _choose(builder: Any, relation: str, first: Any, second: Any) -> Any:
    return builder.select(builder.icmp_signed(relation, first, second), first, second)


@intrinsic
def load(_: Any, array: Any, offset: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, args[0], args[1], _FLOATS), align=4)

    return _floats(array, types.intp), generate


@intrinsic
def store(_: Any, array: Any, offset: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, array, args[0], args[1], _FLOATS), align=4)

    return types.void(array, types.intp, _floats), generate


@intrinsic
def splat(_: Any, value: Any) -> Any:
    return _floats(types.float32), lambda _c, builder, _s, args: _broadcast(builder, args[0], _FLOATS)


@intrinsic
def subtract(_: Any, first: Any, second: Any) -> Any:
    return _floats(_floats, _floats), lambda _c, builder, _s, args: builder.fsub(*args)


@intrinsic
def add_squared_gap(_: Any, total: Any, values: Any, array: Any, offset: Any) -> Any:
    """``total + (values - array.flat[offset]) ** 2``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        scalar = builder.load(_address(context, builder, array, args[2], args[3], _FLOATS.element))
        gap = builder.fsub(args[1], _broadcast(builder, scalar, _FLOATS))
        return builder.fadd(args[0], builder.fmul(gap, gap, flags=["contract"]), flags=["contract"])

    return _floats(_floats, _floats, array, types.intp), generate


@intrinsic
def at_most(_: Any, values: Any, limits: Any) -> Any:
    """A bit for each lane whose value is at most its limit. NaN never is."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("<=", *args), ir.IntType(LANES))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(_floats, _floats), generate


@intrinsic
def lane(_: Any, values: Any, index: Any) -> Any:
    return types.float32(_floats, types.intp), lambda _c, builder, _s, args: builder.extract_element(*args)


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda _c, builder, _s, args: builder.cttz(args[0], cgutils.true_bit)


@intrinsic
def float_bits(_: Any, value: Any) -> Any:
    return types.int32(types.float32), lambda _c, builder, _s, args: builder.bitcast(args[0], _I32)


@intrinsic
def bits_float(_: Any, bits: Any) -> Any:
    return types.float32(types.int32), lambda _c, builder, _s, args: builder.bitcast(args[0], ir.FloatType())


@intrinsic
def insert_sorted(_: Any, keys: Any, offset: Any, width: Any, key: Any) -> Any:
    """Insert into ``width`` ascending int64 keys and drop the last, without a branch on the data.

    Each slot becomes ``min(slot, max(previous slot, key))``. ``width`` is a multiple of KEY_LANES.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        array, start, count, value = args
        new = _broadcast(builder, value, _KEYS)
        before = cgutils.alloca_once_value(builder, new)
        with cgutils.for_range_slice(
            builder, start, builder.add(start, count), start.type(KEY_LANES)
        ) as step:
            address = _address(context, builder, keys, array, step[0], _KEYS)
            old = builder.load(address, align=8)
            previous = _shuffle(
                builder, builder.load(before), old, list(range(KEY_LANES - 1, 2 * KEY_LANES - 1))
            )
            builder.store(_choose(builder, "<", old, _choose(builder, ">", previous, new)), address, align=8)
            builder.store(old, before)

    return types.void(keys, types.intp, types.intp, types.int64), generate


@intrinsic
def prefetch(_: Any, array: Any, offset: Any) -> Any:
    """Start loading the cache line of ``array.flat[offset]``. Harmless out of bounds."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = _address(context, builder, array, args[0], args[1], ir.IntType(8))
        prototype = ir.FunctionType(ir.VoidType(), [address.type, _I32, _I32, _I32])
        function = cgutils.get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0")
        builder.call(function, [address, _I32(0), _I32(3), _I32(1)])

    return types.void(array, types.intp), generate
