import pickle
from dataclasses import asdict, replace
from decimal import Context, Decimal
from fractions import Fraction

import mpmath
import pytest
from flint import acb, arb

import bethecert
from bethecert.describing.symmetry import Symmetry, symmetric_coefficients, symmetric_zeros


def test_a_coefficient_just_short_of_a_tie():
    word = "11111111111111112221111111111111"
    fine, coarse = (bethecert.state(32, tableau=word, digits=digits).t_text for digits in (40, 3))
    assert ("-979", "0") in coarse
    assert [Decimal(re) for re, _ in coarse] == [Context(3).create_decimal(re) for re, _ in fine]


@pytest.mark.parametrize("digits", [1, 2, 3])
def test_exact_ties_and_zeros_end_the_same_way_for_every_method(solved, digits):
    def numbers(**options):
        return [(s.energy_text, s.roots_text, s.q_text, s.t_text) for s in solved(6, 3, physical=True, **options)]

    rounded = Context(digits).create_decimal
    listed = numbers(digits=digits)
    assert listed == numbers(digits=digits, method="exact") == numbers(digits=digits, method="transfer", seed=3)
    for (*_, q, t), (*_, fine_q, fine_t) in zip(listed, numbers(digits=60), strict=True):
        assert [Decimal(re) for re, _ in q + t] == [rounded(re) for re, _ in fine_q + fine_t]


@pytest.mark.parametrize("length", [120, 300, 301])
def test_the_constant_term_of_a_long_chain_is_the_product_of_its_roots(length):
    state = bethecert.state(length, ground=True)
    assert abs(state.q[0] / mpmath.fprod(-root for root in state.roots) - 1) < 1e-12
    zeros = [power for power, pair in enumerate(state.q_text) if pair == ("0", "0")]
    assert zeros == ([] if length % 2 else list(range(1, length // 2, 2)))


def test_a_tiny_deviation_gets_its_digits():
    states = [bethecert.state(40, tableau="1" * 19 + "22" + "1" * 19, digits=digits) for digits in (1, 80)]
    assert states[0].string_deviation_text == states[1].string_deviation_text
    deviation = abs(Fraction(states[1].roots_text[1][1]) - Fraction(1, 2))
    assert 0 < deviation < 1e-36
    assert states[0].string_deviation / deviation == pytest.approx(1, rel=0.01)


def test_symmetry_pins_only_a_zero_that_is_alone_with_its_image():
    blur = acb(arb(0, 1e-9), arb(0, 1e-9))
    real, upper, lower = 1 + blur, acb(2, 5e-10) + blur, acb(2, -2e-9) + blur
    pinned = symmetric_zeros([real, upper, lower, blur], Symmetry.CONJUGATE)
    assert [zero.imag.is_zero() for zero in pinned] == [True, False, False, True]
    assert not pinned[3].real.is_zero()
    assert symmetric_zeros([blur], Symmetry.MIRROR)[0].is_zero()
    parts = [(c.real.is_zero(), c.imag.is_zero()) for c in symmetric_coefficients([blur] * 2, Symmetry.BOTH_AT_ONCE)]
    assert parts == [(True, False), (False, True)]


def test_t_is_computed_when_it_is_read():
    def waiting():
        state = bethecert.state(9, ground=True)
        assert callable(vars(state)["t_text"])
        return state

    listed = bethecert.state(9, tableau=waiting().tableau).t_text
    assert len(listed) == len(waiting().t) == 10
    assert waiting().t_text == asdict(waiting())["t_text"] == vars(pickle.loads(pickle.dumps(waiting())))["t_text"]
    assert waiting() == replace(waiting(), t_text=listed) != replace(waiting(), t_text=listed[::-1])
    assert len({waiting(), waiting()}) == 1


@pytest.mark.parametrize(
    ("length", "numbers"), [(2, [0]), (3, []), (3, [0.5]), (60, [-1, 0, 1]), (70, [-32.5, 0.5]), (41, range(-10, 10))]
)
def test_q_and_t_solve_the_t_q_equation(length, numbers):
    state = bethecert.state(length, quantum_numbers=numbers, digits=60)
    with mpmath.workdps(70):
        for x in (mpmath.mpf("0.01"), mpmath.mpf("0.4"), mpmath.mpf(3)):
            q, above, below = (mpmath.polyval(state.q[::-1], x + shift) for shift in (0, 1j, -1j))
            sides = (x + 0.5j) ** length * below + (x - 0.5j) ** length * above
            assert abs(mpmath.polyval(state.t[::-1], x) * q / sides - 1) < 1e-35
