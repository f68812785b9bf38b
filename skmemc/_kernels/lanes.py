"""Eight float32 numbers as one value, for use inside kernels.

Every hot loop adds up short rows of an array, one for each neighbour. LLVM does not keep such a
sum in a register when the row length is only known at run time, so arrays are padded to a
multiple of eight columns and the kernels name the vector operations themselves. LLVM lowers them
to whatever the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

LANES = 8
_CACHE_LINE = 64
_SECOND_LEVEL = 2  # As the locality of llvm.prefetch.
_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_INT = ir.IntType(32)
# Callers leave out an intrinsic's first argument, which Numba's annotations do not know.
intrinsic: Callable[..., Any] = extending.intrinsic


def padded_zeros(n_rows: int, n_columns: int) -> np.ndarray:
    """Return zeros with padded rows, placed so that no group of lanes spans two cache lines."""
    width = -(-n_columns // LANES) * LANES
    memory = np.zeros(n_rows * width + _CACHE_LINE // 4, np.float32)
    start = -memory.ctypes.data % _CACHE_LINE // 4
    return memory[start : start + n_rows * width].reshape(n_rows, width)


def padded_copy(values: np.ndarray, n_columns: int = 0) -> np.ndarray:
    """Copy a matrix into a padded array of at least `n_columns` columns."""
    padded = padded_zeros(len(values), max(values.shape[1], n_columns))
    padded[:, : values.shape[1]] = values
    return padded


def as_padded(values: np.ndarray) -> np.ndarray:
    """Return the matrix itself if kernels can read it as it is, and else a padded copy."""
    fits = values.dtype == np.float32 and values.flags.carray and values.shape[1] % LANES == 0
    return values if fits else padded_copy(values)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="lanes")


_lanes = _Lanes()


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kinds = signature.args
    array = context.make_array(kinds[0])(context, builder, arguments[0])
    place = [context.cast(builder, arguments[k], kinds[k], types.intp) for k in (1, 2)]
    pointer = cgutils.get_item_pointer(context, builder, kinds[0], array, place)
    return builder.bitcast(pointer, _VECTOR.as_pointer())


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INT, LANES), order))


def _widen(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _lanes:
        return value
    number = context.cast(builder, value, kind, types.float32)
    return _shuffle(builder, builder.insert_element(_VECTOR(None), number, _INT(0)), [0] * LANES)


@intrinsic
def load(typing: Any, rows: Any, row: Any, column: Any) -> Any:
    """Read `rows[row, column : column + 8]`."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _lanes(rows, row, column), build


@intrinsic
def store(typing: Any, rows: Any, row: Any, column: Any, value: Any) -> Any:
    """Write `rows[row, column : column + 8]`."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[3], _address(context, builder, signature, arguments), align=4)

    return types.void(rows, row, column, value), build


@intrinsic
def prefetch(typing: Any, rows: Any, row: Any, column: Any) -> Any:
    """Start to bring a row from memory, some steps before it is needed.

    It goes to the second-level cache, which can wait for far more rows at once than the first.
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments)
        kind = ir.FunctionType(ir.VoidType(), [address.type, _INT, _INT, _INT])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, _INT(0), _INT(_SECOND_LEVEL), _INT(1)])

    return types.void(rows, row, column), build


@intrinsic
def spread(typing: Any, number: Any) -> Any:
    """Put one number in every lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _widen(context, builder, arguments[0], signature.args[0])

    return _lanes(number), build


def _on_pairs(combine: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pair = zip(arguments, signature.args, strict=True)
        return combine(builder, *(_widen(context, builder, *side) for side in pair))

    return build


@intrinsic
def maximum(typing: Any, left: Any, right: Any) -> Any:
    """Return the larger number in each lane."""
    return _lanes(left, right), _on_pairs(_larger)


def _fold(combine: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def apply(typing: Any, value: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            vector = arguments[0]
            for step in (4, 2, 1):
                other = _shuffle(builder, vector, [lane ^ step for lane in range(LANES)])
                vector = combine(builder, vector, other)
            return builder.extract_element(vector, _INT(0))

        return types.float32(value), build

    return apply


def _instruction(name: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, left, right: getattr(builder, name)(left, right, flags=["contract"])


def _larger(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _define(symbol: Any, instruction: str) -> None:
    """Let an operator take lanes. An overload would be compiled for each pair of types."""

    @type_callable(symbol)
    def result_type(context: Any) -> Callable[[Any, Any], Any]:
        return lambda left, right: _lanes if _lanes in (left, right) else None

    for pair in (_lanes, _lanes), (_lanes, types.Number), (types.Number, _lanes):
        lower_builtin(symbol, *pair)(_on_pairs(_instruction(instruction)))


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
total = _fold(_instruction("fadd"))
largest = _fold(_larger)
