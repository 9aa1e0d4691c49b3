"""The arithmetic under the tracker, for several paths at once.

Compiled, a number is `Lanes`: one value for each of WIDTH paths, real or complex, as a sum of one, two or
four doubles, held in vector registers. Called from Python, the same functions act on one Arb number. So the
kernels and the tracker are written once, for every precision.

A mask is an integer with a bit for each lane.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

WIDTH = 8

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_Parts = list[Any]


class Lanes(types.Type):
    """The numba type. Its vectors are the real parts, largest first, and then the imaginary ones."""

    def __init__(self, parts: int, is_complex: bool) -> None:
        self.parts, self.is_complex = parts, is_complex
        self.vectors = parts * (1 + is_complex)
        super().__init__(f"Lanes({parts}, {is_complex})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Lanes) -> None:
        super().__init__(manager, kind, ir.ArrayType(_VECTOR, kind.vectors))


_DOUBLES = Lanes(1, False)


def format_name(parts: int, is_complex: bool) -> str:
    """Such as "complex2", for complex double-doubles."""
    return f"{'complex' if is_complex else 'real'}{parts}"


def cell_type(parts: int, is_complex: bool) -> np.dtype[Any]:
    """The numpy type of one stored number, which tells the compiler the format.

    It is a string type of the right size, wide for complex numbers. A record would be more natural, but numba
    names records by a counter, so that kernels cached by different processes could take each other's names.
    """
    size = 8 * WIDTH * parts * (1 + is_complex)
    return np.dtype(f"U{size // 4}" if is_complex else f"S{size}")


def table_type(parts: int) -> np.dtype[Any]:
    """The numpy type of an entry in a table for `constant`."""
    return np.dtype(f"S{8 * parts}")


def _stored(array: Any) -> Lanes:
    """The format of an array of cells. A plain array of doubles holds WIDTH of them in each cell."""
    if isinstance(array.dtype, types.UnicodeCharSeq):
        return Lanes(4 * array.dtype.count // (16 * WIDTH), True)
    return Lanes(array.dtype.count // (8 * WIDTH), False) if isinstance(array.dtype, types.CharSeq) else _DOUBLES


class _Emitter:
    """Writes the LLVM instructions of error-free transformations and of what is built on them."""

    def __init__(self, context: Any, builder: Any) -> None:
        self.context, self.builder = context, builder

    def call(self, name: str, *values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(values))
        function = cgutils.get_or_insert_function(self.builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return self.builder.call(function, values)

    def unpack(self, kind: Lanes, value: Any) -> tuple[_Parts, _Parts]:
        vectors = [self.builder.extract_value(value, index) for index in range(kind.vectors)]
        return vectors[: kind.parts], vectors[kind.parts :]

    def negated(self, parts: _Parts) -> _Parts:
        return [self.builder.fneg(part) for part in parts]

    def two_sum(self, a: Any, b: Any) -> tuple[Any, Any]:
        """Knuth's rounded sum and its exact error."""
        add, subtract = self.builder.fadd, self.builder.fsub
        total = add(a, b)
        share = subtract(total, a)
        return total, add(subtract(a, subtract(total, share)), subtract(b, share))

    def dot(self, count: int, start: _Parts, pairs: Sequence[tuple[_Parts, _Parts]]) -> _Parts:
        """start + Σ a·b in `count` parts. Each level is summed exactly, and passes its errors down."""
        levels = [start[level : level + 1] for level in range(count)]
        sums = []
        for level, terms in enumerate(levels):
            factors = [(x, b[level - i]) for a, b in pairs for i, x in enumerate(a) if 0 <= level - i < len(b)]
            if level == count - 1:
                total = reduce(self.builder.fadd, terms) if terms else _splat(0.0)
                for x, y in factors:
                    total = self.call("fmuladd", x, y, total)
            else:
                for x, y in factors:
                    terms.append(self.builder.fmul(x, y))
                    levels[level + 1].append(self.call("fma", x, y, self.builder.fneg(terms[-1])))
                total = terms[0] if terms else _splat(0.0)
                for term in terms[1:]:
                    total, error = self.two_sum(total, term)
                    levels[level + 1].append(error)
            sums.append(total)
        for top in range(count - 1):
            for level in reversed(range(top, count - 1)):
                sums[level], sums[level + 1] = self.two_sum(sums[level], sums[level + 1])
        return sums

    def reciprocal(self, parts: _Parts) -> _Parts:
        """Newton's iteration, which doubles the number of parts each time."""
        result = [self.builder.fdiv(_splat(1.0), parts[0])]
        while len(result) < len(parts):
            error = self.dot(2 * len(result), [_splat(1.0)], [(self.negated(parts), result)])
            result = self.dot(2 * len(result), result, [(result, error)])
        return result

    def magnitude(self, real: _Parts, imag: _Parts) -> Any:
        return reduce(self.builder.fadd, [self.call("fabs", part) for part in (*real[:1], *imag[:1])])

    def addresses(self, array_type: Any, array: Any, index: Any, item: Any, count: int) -> list[Any]:
        """Of the `count` items that make up one entry of an array."""
        data = self.context.make_array(array_type)(self.context, self.builder, array).data
        data, first = self.builder.bitcast(data, item.as_pointer()), self.builder.mul(index, index.type(count))
        places = (self.builder.add(first, first.type(step)) for step in range(count))
        return [self.builder.gep(data, [place], inbounds=True, source_etype=item) for place in places]


def _splat(value: float) -> Any:
    return ir.Constant(_VECTOR, [value] * WIDTH)


def _compiled_as(function: Callable[..., Any], signature_of: Callable[..., Any]) -> Callable[[Any], None]:
    """Emit the decorated definition's instructions wherever compiled code calls `function`.

    `signature_of` takes the types of the arguments. The definition takes those and their values, and returns the
    result: for Lanes, the list of its vectors.
    """

    def register(definition: Callable[[_Emitter, Any, Any], Any]) -> None:
        class Typing(AbstractTemplate):
            key = function

            def generic(self, kinds: Any, keywords: Any) -> Any:
                return signature_of(*kinds)

        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            result = definition(_Emitter(context, builder), signature.args, values)
            return cgutils.pack_array(builder, result) if isinstance(signature.return_type, Lanes) else result

        infer_global(function)(Typing)
        lower_builtin(function, types.VarArg(types.Any))(lower)

    return register


def load(cells: Any, index: int) -> Any:
    """The number in a cell."""
    return cells[index]


@_compiled_as(load, lambda cells, index: _stored(cells)(cells, types.intp))
def _load(emitter: _Emitter, kinds: Any, values: Any) -> _Parts:
    pointers = emitter.addresses(kinds[0], values[0], values[1], _VECTOR, _stored(kinds[0]).vectors)
    return [emitter.builder.load(pointer, align=8, typ=_VECTOR) for pointer in pointers]


def store(cells: Any, index: int, value: Any) -> None:
    """Put a number in a cell. Arb serves as plain floating point here, so radii are dropped."""
    cells[index] = value if isinstance(value, float) else value.mid()


@_compiled_as(store, lambda cells, index, value: types.none(cells, types.intp, _stored(cells)))
def _store(emitter: _Emitter, kinds: Any, values: Any) -> Any:
    for step, pointer in enumerate(emitter.addresses(kinds[0], values[0], values[1], _VECTOR, kinds[2].vectors)):
        emitter.builder.store(emitter.builder.extract_value(values[2], step), pointer, align=8)
    return emitter.context.get_dummy_value()


def constant(table: Any, index: int) -> Any:
    """The same real number in every lane."""
    return table[index]


@_compiled_as(constant, lambda table, index: Lanes(table.dtype.count // 8, False)(table, types.intp))
def _constant(emitter: _Emitter, kinds: Any, values: Any) -> _Parts:
    builder, double, lane, vectors = emitter.builder, ir.DoubleType(), ir.IntType(32), []
    for pointer in emitter.addresses(kinds[0], values[0], values[1], double, kinds[0].dtype.count // 8):
        single = builder.insert_element(_splat(0.0), builder.load(pointer, typ=double), lane(0))
        vectors.append(builder.shuffle_vector(single, single, ir.VectorType(lane, WIDTH)([0] * WIDTH)))
    return vectors


def entry(integers: Any, index: int) -> int:
    """integers[index], without numba's test for a negative index."""
    return int(integers[index])


@_compiled_as(entry, lambda integers, index: types.intp(integers, types.intp))
def _entry(emitter: _Emitter, kinds: Any, values: Any) -> Any:
    context, builder = emitter.context, emitter.builder
    data = context.make_array(kinds[0])(context, builder, values[0]).data
    value = builder.load(builder.gep(data, [values[1]], inbounds=True))
    return context.cast(builder, value, kinds[0].dtype, types.intp)


def multiply_add(a: Any, b: Any, c: Any) -> Any:
    """a·b + c, in the format of c."""
    return a * b + c


@_compiled_as(multiply_add, lambda a, b, c: c(a, b, c))
def _multiply_add(emitter: _Emitter, kinds: Any, values: Any) -> _Parts:
    (a_re, a_im), (b_re, b_im), (c_re, c_im) = map(emitter.unpack, kinds, values)
    real = emitter.dot(len(c_re), c_re, [(a_re, b_re), (emitter.negated(a_im), b_im)])
    return real + emitter.dot(len(c_im), c_im, [(a_re, b_im), (a_im, b_re)])


def negate(a: Any) -> Any:
    """−a."""
    return -a


@_compiled_as(negate, lambda a: a(a))
def _negate(emitter: _Emitter, kinds: Any, values: Any) -> _Parts:
    real, imag = emitter.unpack(*kinds, *values)
    return emitter.negated(real + imag)


def zero(cells: Any) -> Any:
    """Zero, in the format of these cells."""
    return 0.0 if isinstance(cells[0], float) else type(cells[0])()


@_compiled_as(zero, lambda cells: _stored(cells)(cells))
def _zero(emitter: _Emitter, kinds: Any, values: Any) -> _Parts:
    return [_splat(0.0)] * _stored(*kinds).vectors


def reciprocal(a: Any) -> Any:
    """1/a, which is not finite if a is zero."""
    return float("inf") if isinstance(a, float) and a == 0 else 1 / a


@_compiled_as(reciprocal, lambda a: a(a))
def _reciprocal(emitter: _Emitter, kinds: Any, values: Any) -> _Parts:
    (real, imag), count = emitter.unpack(*kinds, *values), kinds[0].parts
    if not imag:
        return emitter.reciprocal(real)
    scale = [emitter.builder.fdiv(_splat(1.0), emitter.magnitude(real, imag))]  # keeps the squares in range
    real, imag = (emitter.dot(count, [], [(scale, parts)]) for parts in (real, imag))
    inverse = emitter.reciprocal(emitter.dot(count, [], [(real, real), (imag, imag)]))
    inverse = emitter.dot(count, [], [(scale, inverse)])
    real, imag = (emitter.dot(count, [], [(inverse, parts)]) for parts in (real, emitter.negated(imag)))
    return real + imag


def magnitude(a: Any) -> Any:
    """About |a|, in doubles."""
    return float(abs(a))


@_compiled_as(magnitude, lambda a: _DOUBLES(a))
def _magnitude(emitter: _Emitter, kinds: Any, values: Any) -> _Parts:
    return [emitter.magnitude(*emitter.unpack(*kinds, *values))]


def exceeds(a: Any, b: Any) -> int:
    """The mask of lanes where the double a is greater than the double b."""
    return int(a > b)


@_compiled_as(exceeds, lambda a, b: types.int64(_DOUBLES, _DOUBLES))
def _exceeds(emitter: _Emitter, kinds: Any, values: Any) -> Any:
    builder = emitter.builder
    bits = builder.fcmp_ordered(">", *(builder.extract_value(value, 0) for value in values))
    return builder.zext(builder.bitcast(bits, ir.IntType(WIDTH)), ir.IntType(64))


def select(mask: int, a: Any, b: Any) -> Any:
    """a in the lanes of the mask, and b in the others."""
    return a if mask else b


@_compiled_as(select, lambda mask, a, b: a(types.int64, a, a))
def _select(emitter: _Emitter, kinds: Any, values: Any) -> _Parts:
    builder = emitter.builder
    bits = builder.bitcast(builder.trunc(values[0], ir.IntType(WIDTH)), ir.VectorType(ir.IntType(1), WIDTH))
    pairs = [[builder.extract_value(value, index) for value in values[1:]] for index in range(kinds[1].vectors)]
    return [builder.select(bits, *pair) for pair in pairs]
