"""The bounds behind compiled digits, which docs/digits.md derives. tests/describing compares whole descriptions."""

from functools import partial

import numpy as np
import pytest
from flint import acb, acb_poly, arb, ctx

from bethecert.describing.compiled import polynomials, shrinking
from bethecert.describing.compiled.digits import rounded
from bethecert.describing.compiled.polynomials import observables, zeros_of
from bethecert.describing.decimals import to_text
from bethecert.verify.boxes import Boxes
from bethecert.verify.compiled.balls import Balls, ComplexBalls

U = 2.0**-53
near = partial(pytest.approx, rel=1e-4, abs=0)


@pytest.fixture(autouse=True)
def quiet_and_precise(precision):
    with np.errstate(all="ignore"), ctx.workprec(600):
        yield


@pytest.mark.parametrize("digits", [1, 3, 14, 16, 19])
def test_rounding_agrees_with_arb_or_declines(digits):
    generator = np.random.default_rng(digits)
    plain = [arb(x) / 3 * arb(10) ** int(e) for x, e in zip(generator.normal(size=80), range(-40, 40), strict=True)]
    plain += [arb(0), arb(1), arb(-1000), 1 - arb(10) ** -25, 1 - arb(10) ** -digits]
    tie = 1 + 5 * arb(10) ** -digits
    plain += [tie + side * arb(10) ** -35 for side in (1, -1)]
    hard = [1 + arb(10) ** -power for power in range(10, 22)] + [arb(10) ** 200 / 3, arb(10) ** -200 / 3]
    result = rounded(Balls.holding(plain + hard), digits)
    assert result.sure[: len(plain) - 2].all()
    for value, text, sure in zip(plain + hard, result.texts(), result.sure, strict=True):
        assert not sure or text == to_text(value, digits)
    assert not rounded(Balls.holding([tie, arb(0, 1e-300), arb(3, 0.6), arb("nan")]), digits).sure.any()


def polynomial(roots, radius=0.0):
    values = acb_poly.from_roots(roots).coeffs()
    sides = (Balls.holding([getattr(value, side) for value in values])[:, None] for side in ("real", "imag"))
    return ComplexBalls(*sides).widened(radius)


def test_zeros_are_enclosed_and_close_ones_declined():
    roots, none = [acb(1, 2) / 3, acb(-2) / 7, acb(5, -1) / 9], np.zeros(1, np.int64)
    zeros, sure = zeros_of(polynomial([root + 1e-12 for root in roots], 1e-11), none, False)
    assert sure.all()
    assert all(any(ball.contains(root) for ball in zeros.at((slice(None), 0)).in_arb()) for root in roots)
    assert not zeros_of(polynomial([*roots, roots[0] + 1e-7], 1e-13), none, False)[1].any()
    assert not zeros_of(polynomial([*roots, acb(1e-20, 1)]), none, True)[1].any()
    assert not observables(6, polynomial([acb(1)], 0.2), False)[2].any()


def test_a_ball_must_lie_within_half_a_unit_and_in_its_decade():
    def shown(centre, radius, digits=2):
        result = rounded(Balls.holding([arb(centre, radius)]), digits)
        return result.texts().item() if result.sure.item() else None

    assert [shown(-12.25, radius) for radius in (0.24, 0.26)] == ["-12", None]
    # Below 10, two digits reach to the tenths.
    assert [shown(10.125, radius) for radius in (0.12, 0.13)] == ["10", None]
    assert [shown(centre, 0.01) for centre in (99.4, 99.6)] == ["99", "1.0e+2"]
    assert rounded(Balls.holding([arb(-1) / 3, 0]), 2).doubles().tolist() == [-0.33, 0]


@pytest.mark.parametrize("digits", [2, 19])
def test_rounding_trusts_neither_the_order_of_the_parts_nor_their_size(digits):
    columns = [(1.5, low, 0, 0) for low in (-1.25, -2, 1e-3, 40, 1e30)] + [(1e-9, 0, 1.5, 0), (0, 0, 1.5, 0)]
    columns += [(x * 10.0**power, 0, 0, 0) for x in (1.2, 1.7, 2.1, 7) for power in range(118, 141)]
    balls = Balls(np.array(columns, float).T)
    result = rounded(balls, digits)
    assert result.sure.any()
    for value, text, sure in zip(balls.in_arb(), result.texts(), result.sure, strict=True):
        assert not sure or text == to_text(value, digits)


@pytest.mark.parametrize("units", [(9.9e18, 8.8e18, 0, 0), (1.4e19, -1.2e19, 0, 0)])
def test_no_whole_number_may_overflow(monkeypatch, units):
    """The kernel does not promise that its first part is much the largest."""
    times = Balls.times
    monkeypatch.setattr(Balls, "times", lambda a, b, c=None: times(a, b, c) if c else Balls(np.array([units]).T))
    assert not rounded(Balls.around([1.0]), 19).sure.any()


def column(balls):
    return balls.at((slice(None), 0)).in_arb()


def holds(balls, truths, width=1e-30):
    return all(ball.contains(truth) and ball.rad() < width for ball, truth in zip(column(balls), truths, strict=True))


@pytest.mark.parametrize("roots", [[0, 1, -2], [0, 1, 2j], [0, 1j, 2, 3, -1]])
def test_a_zero_is_within_the_degree_times_newtons_step(roots):
    """At the zero 0, the value's radii are those of the constant term, and the slope is the next coefficient."""
    zeros, sure = zeros_of(polynomial(roots, 1e-9), np.zeros(1, np.int64), False)
    slope, origin = complex(acb_poly.from_roots(roots)[1]), np.abs(zeros.rough).argmin()
    assert sure.all()
    for side in zeros:
        assert side.radii[origin, 0] == near(len(roots) * 2e-9 / max(abs(slope.real), abs(slope.imag)))


def test_a_poor_guess_still_encloses_a_zero(monkeypatch):
    """From 1, Newton's step goes a third of the way to the zeros of u³ − 10⁻⁹."""
    monkeypatch.setattr(polynomials, "_NEWTON_STEPS", 0)
    monkeypatch.setattr(np.linalg, "eigvals", lambda _: np.ones((1, 3)))
    roots = [acb(-1) ** (acb(2 * k) / 3) / 1000 for k in range(3)]
    zeros, sure = zeros_of(polynomial(roots), np.zeros(1, np.int64), False)
    assert column(zeros)[0].contains(roots[0])
    assert not sure.any()


def test_rectangles_must_be_far_apart():
    def sure(roots, radius, paired=False):
        return zeros_of(polynomial(roots, radius), np.zeros(1, np.int64), paired)[1].item()

    # Each radius is 2·2r/2, each slack twice that, and each room four times the slack.
    assert [sure([0, 2], radius) for radius in (0.012, 0.016)] == [True, False]
    assert [sure([1j + gap], 0, True) for gap in (2.1e-12, 1.9e-12)] == [True, False]
    assert [sure([-1j + gap], 0, True) for gap in (2.1e-12, 1.9e-12)] == [True, False]
    assert [sure([5], radius) for radius in (0, np.inf, np.nan)] == [True, False, False]


@pytest.mark.parametrize("gap", [2.0**-28, 2.0**-29])
def test_large_zeros_need_more_room_for_rounding(monkeypatch, gap):
    monkeypatch.setattr(np.linalg, "eigvals", lambda _: np.array([[1024, 1024 + gap]]))
    assert zeros_of(polynomial([1024, 1024 + gap]), np.zeros(1, np.int64), False)[1] == (gap > 2 * 1024e-12)


@pytest.mark.parametrize("symmetry", range(8))
def test_only_a_proved_symmetry_makes_a_part_of_a_zero_vanish(symmetry):
    roots = [0, 2, -2, 3j, -3j, 1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j]
    zeros, sure = zeros_of(polynomial(roots, 1e-20), np.array([symmetry]), False)
    assert sure.all()
    for ball in column(zeros):
        [root] = [complex(root) for root in roots if ball.contains(root)]
        origin = root == 0 and bool(symmetry & 2)
        assert ball.imag.is_zero() == (origin or (root.imag == 0 and bool(symmetry & 1)))
        assert ball.real.is_zero() == (origin or (root.real == 0 and bool(symmetry & 4)))


@pytest.mark.parametrize("degree", [2, 3])
def test_only_the_parts_that_must_vanish_are_set_to_zero(degree):
    def zeros(centre, *arguments):
        balls = ComplexBalls.around(np.full((degree + 1, 1), centre)).widened(1e-9)
        found = column(polynomials.symmetric(balls, *arguments))[:-4:-1]
        return [(ball.real.is_zero(), ball.imag.is_zero()) for ball in found]

    neither, real, imag, both = (False, False), (True, False), (False, True), (True, True)
    expected = {0: [neither] * 3, 1: [imag] * 3, 2: [neither, both, neither], 4: [imag, real, imag]}
    assert {symmetry: zeros(0, np.array([symmetry])) for symmetry in expected} == expected
    assert zeros(0, np.array([0]), True) == [neither, both, neither]
    assert zeros(1j, np.array([7]), True) == [neither, real, neither]


@pytest.mark.parametrize("paired", [False, True])
def test_the_energy_and_the_momentum(paired):
    length, ks = 10, (1, 2, 4)
    roots = [(arb.pi() * k / length).cot() for k in ks]
    energy, momentum, sure = observables(length, polynomial(roots), paired)
    assert energy.in_arb()[0].contains(-paired - sum(2 / (1 + root**2) for root in roots))
    assert energy.radii < 1e-30
    assert (momentum.item(), sure.item()) == ((sum(ks) + 5 * paired) % length, True)


def test_a_momentum_must_be_clear_of_its_neighbours():
    def sure(length, k, radius):
        return observables(length, polynomial([(arb.pi() * k / length).cot()], radius), False)[2].item()

    assert [sure(8, k, 0) for k in (2.24, 2.26, 1.76, 1.74)] == [True, False, True, False]
    # At u = i the value is i, and its slack four times the radius.
    assert [sure(8, 4, radius / 128) for radius in (0.99, 1.01)] == [True, False]
    assert [sure(2**power, 2 ** (power - 2), 0) for power in (44, 45)] == [True, False]


def bethe_polynomial(length, k):
    """Q and T of two magnons with opposite momenta."""
    root, u = (arb.pi() * k / (length - 1)).cot(), acb_poly([0, 1])
    q = u * u - root * root
    return root, ((u + 1j) ** length * q(u - 2j) + (u - 1j) ** length * q(u + 2j)) // q


@pytest.mark.parametrize(("length", "k"), [(6, 1), (20, 1), (20, 9)])
def test_t_is_enclosed_from_its_better_end(length, k):
    root, t = bethe_polynomial(length, k)
    found = polynomials.transfer(length, polynomial([root, -root], 1e-50))
    assert all(ball.overlaps(truth) for ball, truth in zip(column(found), t.coeffs(), strict=True))
    assert found.real.radii.max() < 1e-32


@pytest.mark.parametrize(("length", "roots"), [(7, [(arb.pi() / 7).cot()]), (6, [0]), (6, [1j, -1j])])
def test_t_of_one_root_and_of_the_pair(length, roots):
    q, u = acb_poly.from_roots(roots), acb_poly([0, 1])
    t = ((u + 1j) ** length * q(u - 2j) + (u - 1j) ** length * q(u + 2j)) // q
    found = column(polynomials.transfer(length, polynomial(roots)))
    assert all(ball.overlaps(truth) and ball.rad() < 1e-9 for ball, truth in zip(found, t.coeffs(), strict=True))


def test_t_of_a_complex_polynomial():
    """On six sites, this Q has the T of Q = 1, whatever its constant term."""
    q = acb_poly([acb(1e6, 2e6), arb(31) / 3, 0, arb(49) / 3, 0, 7, 0, 1])
    found = polynomials.transfer(6, polynomial(q.roots(tol=1e-100, maxprec=2000), 1e-40))
    assert holds(found, [-2, 0, 30, 0, -30, 0, 2])


def test_long_division():
    quotient = polynomials._quotient(polynomial([1 + 2j, 3j, -2, 5 - 1j]), polynomial([1 + 2j, -2]))
    assert holds(quotient, acb_poly.from_roots([3j, 5 - 1j]).coeffs())


def test_the_pair_is_added_and_the_variable_changed():
    q = polynomials.with_pair(polynomial([3, 2j]))
    assert holds(q, acb_poly.from_roots([3, 2j, 1j, -1j]).coeffs())
    assert holds(polynomials.in_lambda(q), acb_poly.from_roots([1.5, 1j, 0.5j, -0.5j]).coeffs())


def test_a_power_of_two_below_all_doubles_makes_no_coefficient_zero():
    changed = polynomials.in_lambda(ComplexBalls.around(np.full((1101, 1), 2.0**1000)))
    assert all(ball.contains(arb((1, power - 100))) for power, ball in enumerate(changed.real[:, 0].in_arb()))


def test_the_bound_on_a_step_of_shrinking(toy, monkeypatch):
    system, balls = toy(lambda x, y, z: (x + 1, y + 1, z)), ComplexBalls.around(np.zeros((3, 1)))
    inverse, spread = np.array([[[1, -1, 0], [0, 1j, 0], [0, 0, 0]]]), np.array([[[0, 0, 0], [0, 0, 0], [1, 2, 0.0]]])
    new = shrinking._step(system, balls, inverse, spread)
    assert new.rough.ravel().tolist() == [0, -1j, 0]
    for side in new:
        assert side.radii.ravel() == near([(2 * 3 + 4) * U * 2, (2 * 3 + 4) * U, 2.0**-500])
    uneven = ComplexBalls(balls.real.widened(np.array([[1], [2], [0]])), balls.imag.widened(0.5))
    assert shrinking._step(system, uneven, inverse, spread).real.radii[:, 0] == near([20 * U, 10 * U, 1.5 + 2 * 2.5])
    monkeypatch.setattr(shrinking, "residuals", lambda *_: balls.widened(0.25))
    assert shrinking._step(system, balls, inverse, spread).real.radii[:2, 0] == near([1, 0.5])


def boxes(centres, radii):
    centres = np.array(centres, complex)[..., None] * [1, 0]
    return Boxes(centres, np.broadcast_to(np.array(radii, float), centres.shape[:2]), np.ones(len(centres), np.int8))


def test_boxes_shrink_around_their_solutions(toy):
    system, root = toy(lambda x, y: (x * x - 2, y * y + 3), degree=2), acb(2).sqrt()
    truths = [(root, acb(-3).sqrt()), (-root, -acb(-3).sqrt())]
    balls, _ = shrinking.shrink(system, boxes([list(map(complex, pair)) for pair in truths], 1e-14), 1e-40)
    for row, truth in enumerate(truths):
        assert holds(balls.at((slice(None), [row])), truth, 1e-40)


def test_each_box_of_a_batch_is_treated_as_it_needs(toy):
    """The first is narrow already, the second is out of the fast stage's range, and the others shrink."""
    system, big = toy(lambda x, y: (x * x * x - 8, y - x), degree=2), 2.0**201
    root = complex(-1, 3**0.5)
    given = boxes([[root] * 2, [2, 2], [root.conjugate()] * 2, [2 + 1e-15] * 2], [[1e-50], [big], [1e-14], [1e-14]])
    balls, proved = shrinking.shrink(system, given, 1e-40)
    assert balls.real.radii[0, :2] == near([1e-50, big])
    assert holds(balls.at((slice(None), [2])), [-1 - acb(-3).sqrt()] * 2, 1e-39)
    assert holds(balls.at((slice(None), [3])), [2, 2], 1e-39)
    assert proved.tolist() == [0, 0, 0, 1]


def test_a_box_that_the_fast_stage_cannot_bound_stays_whole(toy):
    balls, _ = shrinking.shrink(toy(lambda x: (x**4 - 1,)), boxes([[1 + 1e-9]], 1e-8), 1e-40)
    assert balls.real.radii.item() == near(1e-8)


@pytest.mark.parametrize("away", [2, 2j])
@pytest.mark.parametrize("unknown", [0, 1])
def test_no_step_is_taken_from_outside_the_box(toy, monkeypatch, away, unknown):
    """The bound on the Jacobian holds only inside."""

    def step(system, balls, *_):
        moved = balls.middle().plus(ComplexBalls.around(away * np.eye(2)[:, [unknown]]))
        return moved.widened(balls.real.radii / 2)

    monkeypatch.setattr(shrinking, "_step", step)
    balls, _ = shrinking.shrink(toy(lambda x, y: (x, y)), boxes([[0, 0]], 1), 1e-40)
    assert balls.rough[unknown].item() == away


@pytest.mark.parametrize(
    ("equation", "centre", "expected"),
    [
        (lambda x: (x,), 0.001 + 0.001j, 7),
        (lambda x: (x - 1,), 1 + 0.001j, 1),
        (lambda x: (x * x + 1,), 0.001 + 1j, 4),
        (lambda x: (x * x - 2 * x + 2,), 1 + 1j, 0),
        (lambda x: (250 * x - 1,), 0.008, 1),  # the box holds 0, but not the mirror image of its solution
    ],
)
def test_a_symmetry_needs_the_image_of_the_solution_in_its_box(toy, equation, centre, expected):
    for known, goal in ((0, 1e-20), (0, 1e9), (1, 1e-20), (6, 1e9)):
        assert shrinking.shrink(toy(equation), boxes([[centre]], 0.01), goal, known)[1] == expected & ~known


def test_a_ball_is_inside_only_if_all_of_it_is():
    centres, radii = ComplexBalls.around(np.array([[5 + 3j], [1]])), np.ones((2, 1))
    for offset, expected in ((0.4 - 0.4j, True), (0.6, False), (-0.6j, False)):
        balls = centres.plus(ComplexBalls.around(np.array([[offset], [0]]))).widened(0.5)
        assert shrinking._inside(balls, centres, radii) == expected
