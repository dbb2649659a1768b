"""Scalar products of 16-bit integers, spelt out in vectors for Numba.

The compiler does not find these loops by itself. They use no instruction of any one processor:
LLVM maps a product of pairs to ``pmaddwd`` or ``vpdpwssd`` on x86, and to plain vectors elsewhere.
Sums wrap around 32 bits, so only the final one has to fit.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 16
"""Pairs of coordinates in a vector, and centres in a panel."""
ROWS = 6
"""Points in a tile: their sums fit the registers of AVX2 and of NEON too."""

_WORD = ir.IntType(32)
_WORDS = ir.VectorType(_WORD, LANES)


def _shuffle(builder: Any, vector: Any, lanes: Any) -> Any:
    order = list(lanes)
    return builder.shuffle_vector(vector, vector, ir.VectorType(_WORD, len(order))(order))


def _pair_products(builder: Any, one: Any, other: Any) -> Any:
    """Each word is two coordinates: multiply them, and add the two products."""
    short, long = (ir.VectorType(ir.IntType(bits), 2 * LANES) for bits in (16, 32))
    products = builder.mul(*(builder.sext(builder.bitcast(v, short), long) for v in (one, other)))
    return builder.add(*(_shuffle(builder, products, range(n, 2 * LANES, 2)) for n in (0, 1)))


def _row(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> tuple[Any, Any]:
    """The address of ``array[index]`` as words, and how many words it has."""
    record = context.make_array(kind)(context, builder, array)
    words = builder.ashr(builder.extract_value(record.strides, 0), index.type(2))
    data = builder.bitcast(record.data, _WORD.as_pointer())
    return builder.gep(data, [builder.mul(words, index)]), words


def _vector_at(builder: Any, words: Any, index: Any) -> Any:
    return builder.gep(builder.bitcast(words, _WORDS.as_pointer()), [index])


def _accumulate(builder: Any, total: Any, one: Any, other: Any) -> None:
    builder.store(builder.add(builder.load(total), _pair_products(builder, one, other)), total)


def _dot(typing: Any, left: Any, i: Any, right: Any, k: Any) -> Any:
    """Compute ``left[i] @ right[k]``, for int16 rows padded to whole vectors."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        one, words = _row(context, builder, left, *args[:2])
        other, _ = _row(context, builder, right, *args[2:])
        total = cgutils.alloca_once_value(builder, _WORDS(None))
        with cgutils.for_range(builder, builder.udiv(words, words.type(LANES))) as loop:
            pair = (builder.load(_vector_at(builder, v, loop.index), align=4) for v in (one, other))
            _accumulate(builder, total, *pair)
        sums, width = builder.load(total), LANES
        while width := width // 2:
            sums = builder.add(*(_shuffle(builder, sums, range(n, n + width)) for n in (0, width)))
        return builder.extract_element(sums, _WORD(0))

    return types.int32(left, types.intp, right, types.intp), generate


def _tile(typing: Any, out: Any, top: Any, points: Any, first: Any, panels: Any, panel: Any) -> Any:
    """Fill ``ROWS`` rows of ``out`` from ``top``, for points from ``first`` and a panel's centres.

    ``panels`` is [panel, pair, lane], each word holding two coordinates of one centre.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        results, top, *args = args
        number = args[1].type
        rows = [
            _row(context, builder, points, args[0], builder.add(args[1], number(row)))[0]
            for row in range(ROWS)
        ]
        centres, words = _row(context, builder, panels, *args[2:])
        totals = [cgutils.alloca_once_value(builder, _WORDS(None)) for _ in rows]
        with cgutils.for_range(builder, builder.udiv(words, number(LANES))) as loop:
            vector = builder.load(_vector_at(builder, centres, loop.index), align=4)
            for row, total in zip(rows, totals, strict=True):
                pair = builder.load(builder.gep(row, [loop.index]))
                spread = builder.insert_element(_WORDS(None), pair, _WORD(0))
                _accumulate(builder, total, vector, _shuffle(builder, spread, [0] * LANES))
        for row, total in enumerate(totals):
            target = _row(context, builder, out, results, builder.add(top, number(row)))[0]
            builder.store(builder.load(total), _vector_at(builder, target, args[3]), align=4)
        return context.get_dummy_value()

    return types.void(out, types.intp, points, types.intp, panels, types.intp), generate


def _prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Ask the processor to start loading ``array[index]``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        row, words = _row(context, builder, array, *args)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _WORD, _WORD, _WORD])
        function = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
        with cgutils.for_range(builder, builder.udiv(words, words.type(LANES))) as loop:
            line = builder.bitcast(_vector_at(builder, row, loop.index), cgutils.voidptr_t)
            builder.call(function, [line, _WORD(0), _WORD(3), _WORD(1)])
        return context.get_dummy_value()

    return types.void(array, types.intp), generate


prefetch: Any = intrinsic(_prefetch)
dot: Any = intrinsic(_dot)
tile: Any = intrinsic(_tile)
