"""What kernels need and numba lacks: SIMD vectors of 16 floats, products of bytes, bit casts, prefetching.

These emit generic LLVM vector code, so they run on any CPU: LLVM splits a vector into as many registers as
it takes. Offsets count elements of a C-contiguous array, and are not checked.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

intrinsic: Any = extending.intrinsic  # its own type does not know that callers omit the first argument

SIMD_WIDTH = 16
KEY_LANES = 8
GROUP = 4  # bytes that a lane multiplies in one step

_I8, _I16, _I32 = ir.IntType(8), ir.IntType(16), ir.IntType(32)
_FLOATS = ir.VectorType(ir.FloatType(), SIMD_WIDTH)
_INTEGERS = ir.VectorType(_I32, SIMD_WIDTH)
_SUMS = ir.VectorType(_I16, 2 * SIMD_WIDTH)  # two partial sums for each lane
_BYTES = ir.VectorType(_I8, GROUP * SIMD_WIDTH)
_KEYS = ir.VectorType(ir.IntType(64), KEY_LANES)


class _VectorType(types.Type):
    def __init__(self, name: str) -> None:
        super().__init__(name=f"cluprop.{name}")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS if numba_type == _floats else _SUMS)


_floats, _sums = _VectorType("Floats"), _VectorType("Sums")


def aligned_empty(shape: tuple[int, ...], dtype: Any) -> np.ndarray:
    """An array that starts on a cache line, so that no vector in it straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.empty(size + 64, np.uint8)
    return memory[-memory.ctypes.data % 64 :][:size].view(dtype).reshape(shape)


def _address(context: Any, builder: Any, array_type: Any, array: Any, offset: Any, pointee: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), pointee.as_pointer())


def _shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_I32, len(picks)), picks))


def _halves(builder: Any, vector: Any) -> list[Any]:
    half = vector.type.count // 2
    return [_shuffle(builder, vector, vector, list(range(start, start + half))) for start in (0, half)]


def _call(builder: Any, name: str, result: Any, *args: Any) -> Any:
    prototype = ir.FunctionType(result, [argument.type for argument in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, prototype, name), args)


def _broadcast(builder: Any, value: Any, vector: Any) -> Any:
    single = builder.insert_element(ir.Constant(vector, None), value, _I32(0))
    return _shuffle(builder, single, single, [0] * vector.count)


def _choose(builder: Any, relation: str, first: Any, second: Any) -> Any:
    return builder.select(builder.icmp_signed(relation, first, second), first, second)


@intrinsic
def load(_: Any, array: Any, offset: Any) -> Any:
    """16 values of float32, float64 or uint8, as float32."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        stored = ir.VectorType(context.get_data_type(array.dtype), SIMD_WIDTH)
        values = builder.load(_address(context, builder, array, args[0], args[1], stored), align=1)
        return (builder.uitofp if array.dtype == types.uint8 else builder.fptrunc)(values, _FLOATS)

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
def add(_: Any, first: Any, second: Any) -> Any:
    return _floats(_floats, _floats), lambda _c, builder, _s, args: builder.fadd(*args)


@intrinsic
def subtract(_: Any, first: Any, second: Any) -> Any:
    return _floats(_floats, _floats), lambda _c, builder, _s, args: builder.fsub(*args)


@intrinsic
def multiply(_: Any, first: Any, second: Any) -> Any:
    return _floats(_floats, _floats), lambda _c, builder, _s, args: builder.fmul(*args)


@intrinsic
def divide(_: Any, first: Any, second: Any) -> Any:
    return _floats(_floats, _floats), lambda _c, builder, _s, args: builder.fdiv(*args)


@intrinsic
def add_product(_: Any, total: Any, first: Any, second: Any) -> Any:
    """``total + first * second``, fused where the CPU can."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(builder, f"llvm.fmuladd.v{SIMD_WIDTH}f32", _FLOATS, args[1], args[2], args[0])

    return _floats(_floats, _floats, _floats), generate


@intrinsic
def lane_sum(_: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        rest = args[0]
        while rest.type.count > 1:
            rest = builder.fadd(*_halves(builder, rest))
        return builder.extract_element(rest, _I32(0))

    return types.float32(_floats), generate


@intrinsic
def lane_max(_: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        rest = args[0]
        while rest.type.count > 1:
            low, high = _halves(builder, rest)
            rest = builder.select(builder.fcmp_ordered(">", low, high), low, high)
        return builder.extract_element(rest, _I32(0))

    return types.float32(_floats), generate


@intrinsic
def where_less(_: Any, first: Any, second: Any, chosen: Any, otherwise: Any) -> Any:
    """In each lane, ``chosen if first < second else otherwise``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *args[:2]), *args[2:])

    return _floats(_floats, _floats, _floats, _floats), generate


@intrinsic
def ordered(_: Any, first: Any, second: Any) -> Any:
    """Each lane's lesser and greater value, going by their bits: NaN is greatest, and negatives are least."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        both = [builder.bitcast(values, _INTEGERS) for values in args]
        found = (
            _call(builder, f"llvm.{name}.v{SIMD_WIDTH}i32", _INTEGERS, *both) for name in ("smin", "smax")
        )
        return context.make_tuple(
            builder, signature.return_type, [builder.bitcast(v, _FLOATS) for v in found]
        )

    return types.UniTuple(_floats, 2)(_floats, _floats), generate


@intrinsic
def tagged(_: Any, values: Any, mask: Any, tag: Any) -> Any:
    """The values with ``tag`` in the place of their bits ``mask``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kept, bits = (_broadcast(builder, word, _INTEGERS) for word in (builder.not_(args[1]), args[2]))
        return builder.bitcast(
            builder.or_(builder.and_(builder.bitcast(args[0], _INTEGERS), kept), bits), _FLOATS
        )

    return _floats(_floats, types.int32, types.int32), generate


@intrinsic
def store_bytes(_: Any, array: Any, offset: Any, values: Any) -> Any:
    """Store values from 0 to 255, rounded down."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        # Clamping changes no such value, but lets LLVM use the quick, saturating instructions.
        whole = _choose(builder, ">", builder.fptosi(args[2], _INTEGERS), ir.Constant(_INTEGERS, 0))
        whole = _choose(builder, "<", whole, ir.Constant(_INTEGERS, 255))
        narrow = builder.trunc(whole, ir.VectorType(_I8, SIMD_WIDTH))
        builder.store(narrow, _address(context, builder, array, args[0], args[1], narrow.type), align=1)

    return types.void(array, types.intp, _floats), generate


@intrinsic
def load_sums(_: Any, array: Any, offset: Any) -> Any:
    """Sums that start at 16 int32 values, modulo 2**16. Their upper halves must be zero."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, args[0], args[1], _SUMS), align=4)

    return _sums(array, types.intp), generate


@intrinsic
def add_byte_products(_: Any, sums: Any, signed: Any, start: Any, unsigned: Any, offset: Any) -> Any:
    """Add to each lane the dot product of its own GROUP of ``signed`` bytes with one GROUP of ``unsigned``.

    Sums wrap around, so only the final total has to fit in 16 bits. Signed bytes must be within 64 of zero:
    then x86's instruction never saturates, and every CPU gives the same totals.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        own = builder.load(_address(context, builder, signed, args[1], args[2], _SUMS), align=1)
        group = builder.load(_address(context, builder, unsigned, args[3], args[4], _I32), align=1)
        shared = builder.bitcast(_broadcast(builder, group, _INTEGERS), _SUMS)
        features = context.codegen().magic_tuple()[2].split(",")
        pairs = (
            _avx512_pairs
            if "+avx512bw" in features
            else _avx2_pairs
            if "+avx2" in features
            else _generic_pairs
        )
        return builder.add(args[0], pairs(builder, shared, own))

    return _sums(_sums, signed, types.intp, unsigned, types.intp), generate


def _generic_pairs(builder: Any, unsigned: Any, signed: Any) -> Any:
    """In each 16-bit word, the product of the low bytes plus that of the high bytes."""
    byte = ir.Constant(_SUMS, 8)
    low = builder.mul(
        builder.and_(unsigned, ir.Constant(_SUMS, 255)), builder.ashr(builder.shl(signed, byte), byte)
    )
    return builder.add(low, builder.mul(builder.lshr(unsigned, byte), builder.ashr(signed, byte)))


def _avx512_pairs(builder: Any, unsigned: Any, signed: Any) -> Any:
    as_bytes = (builder.bitcast(words, _BYTES) for words in (unsigned, signed))
    return _call(builder, "llvm.x86.avx512.pmaddubs.w.512", _SUMS, *as_bytes)


def _avx2_pairs(builder: Any, unsigned: Any, signed: Any) -> Any:
    as_bytes = (builder.bitcast(words, _BYTES) for words in (unsigned, signed))
    low, high = (
        _call(builder, "llvm.x86.avx2.pmadd.ub.sw", ir.VectorType(_I16, SIMD_WIDTH), *operands)
        for operands in zip(*(_halves(builder, vector) for vector in as_bytes), strict=True)
    )
    return _shuffle(builder, low, high, list(range(2 * SIMD_WIDTH)))


@intrinsic
def totals(_: Any, sums: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        both, word = builder.bitcast(args[0], _INTEGERS), ir.Constant(_INTEGERS, 16)
        return builder.sitofp(builder.ashr(builder.add(both, builder.shl(both, word)), word), _FLOATS)

    return _floats(_sums), generate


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
        bits = builder.bitcast(builder.fcmp_ordered("<=", *args), ir.IntType(SIMD_WIDTH))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(_floats, _floats), generate


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda _c, builder, _s, args: builder.cttz(args[0], cgutils.true_bit)


@intrinsic
def bit_count(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda _c, builder, _s, args: builder.ctpop(args[0])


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
def holds_index(_: Any, keys: Any, offset: Any, width: Any, key: Any) -> Any:
    """Whether one of ``width`` int64 keys has the low 32 bits of ``key``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array, start, count, value = args
        mask = ir.IntType(KEY_LANES)
        wanted, found = _broadcast(builder, value, _KEYS), cgutils.alloca_once_value(builder, mask(0))
        with cgutils.for_range_slice(
            builder, start, builder.add(start, count), start.type(KEY_LANES)
        ) as step:
            listed = builder.load(_address(context, builder, keys, array, step[0], _KEYS), align=8)
            difference = builder.shl(builder.xor(listed, wanted), ir.Constant(_KEYS, 32))
            same = builder.bitcast(builder.icmp_signed("==", difference, ir.Constant(_KEYS, 0)), mask)
            builder.store(builder.or_(builder.load(found), same), found)
        return builder.icmp_signed("!=", builder.load(found), mask(0))

    return types.boolean(keys, types.intp, types.intp, types.int64), generate


@intrinsic
def count_below(_: Any, keys: Any, offset: Any, width: Any, limit: Any) -> Any:
    """How many int64 keys are below ``limit``, among ``width`` rounded up to a multiple of KEY_LANES."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array, start, count, value = args
        limits = _broadcast(builder, value, _KEYS)
        found = cgutils.alloca_once_value(builder, ir.Constant(_KEYS, 0))
        with cgutils.for_range_slice(
            builder, start, builder.add(start, count), start.type(KEY_LANES)
        ) as step:
            listed = builder.load(_address(context, builder, keys, array, step[0], _KEYS), align=8)
            below = builder.zext(builder.icmp_signed("<", listed, limits), _KEYS)
            builder.store(builder.add(builder.load(found), below), found)
        return _call(builder, f"llvm.vector.reduce.add.v{KEY_LANES}i64", _KEYS.element, builder.load(found))

    return types.int64(keys, types.intp, types.intp, types.int64), generate


@intrinsic
def prefetch(_: Any, array: Any, offset: Any) -> Any:
    """Start loading the cache line of ``array.flat[offset]``. Harmless out of bounds."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = _address(context, builder, array, args[0], args[1], _I8)
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, _I32(0), _I32(3), _I32(1))

    return types.void(array, types.intp), generate
