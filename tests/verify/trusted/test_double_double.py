"""The kernel's functions, interpreted, against exact fractions. tests/verify compares the compiled kernel with Arb."""

import random
from fractions import Fraction

import numpy as np
import pytest

from bethecert.verify.compiled import double_double

U = Fraction(1, 2**53)


@pytest.fixture(autouse=True)
def interpreted(monkeypatch):
    monkeypatch.setattr(double_double, "fma", lambda a, b, c: float(Fraction(a) * Fraction(b) + Fraction(c)))
    monkeypatch.setattr(double_double, "_kernel", lambda: double_double._evaluate)


def value(pair):
    return Fraction(pair[0]) + Fraction(pair[1])


def pairs(count):
    generator = random.Random(count)
    highs = [generator.uniform(-1, 1) * 2.0 ** generator.randrange(-9, 9) for _ in range(count)]
    return [(high, high * 2.0**-54 * generator.uniform(-1, 1)) for high in highs]


def test_each_operation_keeps_to_its_bound():
    for a, b in zip(pairs(40), pairs(41), strict=False):
        assert value(double_double.two_sum(a[0], b[0])) == value((a[0], b[0]))
        total, product = double_double._add(a, b), double_double._multiply(a, b)
        assert abs(value(total) - value(a) - value(b)) <= 4 * U**2 * (abs(value(a)) + abs(value(b)))
        assert abs(value(product) - value(a) * value(b)) <= 9 * U**2 * abs(value(a) * value(b))
        assert all(abs(low) <= U * abs(high) for high, low in (total, product))


def test_a_polynomial_keeps_to_its_bound_where_it_cancels():
    """Each polynomial is 3xyz − 5x² less its rounded value at one of the points. Coordinate 3 is i."""
    numbers = np.array(pairs(12)).reshape(2, 3, 2, 2)
    points = np.concatenate([numbers[:, :, 0] + 1j * numbers[:, :, 1], [[[1j, 0]]] * 2], axis=1)
    points[1, 0] = points[1, 0, ::-1]  # parts need not be in order
    truths = []
    for point in numbers:
        (a, b), (c, d), (e, f) = ([value(pair) for pair in coordinate] for coordinate in point)
        real, imag = a * c - b * d, a * d + b * c
        truths.append((3 * (real * e - imag * f) - 5 * (a * a - b * b), 3 * (real * f + imag * e) - 10 * a * b))
    monomials = np.array([[0, 1, 2], [0, 4, 0], [4, 4, 4], [3, 4, 4]])
    matrix = np.array([[3, -5, -float(real), -float(imag)] for real, imag in truths]).T
    found, sizes = double_double.evaluate(points, monomials, matrix), np.abs(numbers[..., 0]).sum(axis=-1)
    for k, (truth, (x, y, z)) in enumerate(zip(truths, sizes, strict=True)):
        rest = [part - Fraction(float(part)) for part in truth]
        error = abs(Fraction(found[k, k].real) - rest[0]) + abs(Fraction(found[k, k].imag) - rest[1])
        assert error <= 80 * U**2 * 2 * (3 * x * y * z + 5 * x * x) < min(map(abs, rest)) / 1000
