"""Each condition on which a rejection rests, on inputs where it alone decides."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, acb_series, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.describing.describe import Ranked
from bethecert.families.heisenberg.judging import judged_chain
from bethecert.judging.cases import Neighbours
from bethecert.judging.claims import Claim, Region
from bethecert.judging.exclusion import Equations, _are_nonzero, _differ, _has_one_zero, _hull, repeats
from bethecert.judging.fitting import compare
from bethecert.judging.listed import excluded_by_list, listed_roots
from bethecert.judging.matching import best_pairing, close_pairs, components, may_coincide
from bethecert.judging.model import Candidate
from bethecert.judging.rough_polynomials import enclose_zeros

NAN = acb("nan")


def isotropic(length):
    return judged_chain(Sector(length, 0))


def square(centre, radius=1e-6):
    return acb(centre) + acb(arb(0, radius), arb(0, radius))


def claim(model, *roots, zero_momenta=()):
    regions = [Region(root, "2lambda", root, root.mid()) for root in roots]
    return Claim(model, regions, [Region(p, "momenta", NAN, NAN) for p in zero_momenta], 0)


def toy(alone, scattering=lambda x, y: [(1 + 0 * x, 1), (1 + 0 * x, -1)], has_equation=lambda x: True):
    """A model from functions of the roots themselves."""
    return SimpleNamespace(
        point=lambda value, convention: (value, acb(1)),
        has_equation=lambda point: has_equation(point[0]),
        alone=lambda point: alone(point[0] / point[1]),
        scattering=lambda point, other: scattering(point[0] / point[1], other[0] / other[1]),
    )


def excluded(*arguments, **options):
    return Equations(claim(*arguments, **options)).exclude()


@pytest.mark.parametrize(
    ("factors", "differ"),
    [
        ([(square(2), 2), (square(4), -1)], False),
        ([(square(2), 2), (square(3), -1)], True),
        ([(square(2), 1), (square(3), -1)], True),
        ([(square(2, 0.3), 1), (square(2.5, 0.3), -1)], False),
        ([(square(2.5, 0.3), 1), (square(2, 0.3), -1)], False),
        ([(square(1j), 1), (square(1), -1)], True),
        ([(square(1j), 2), (square(1), -1)], True),
        ([(square(1j), 4), (square(1), -1)], False),
        ([(square(-1), 1), (square(1j), -2)], False),
        ([(square(-1), 1), (square(1), -1)], True),
        ([(square(-1 + 1j), 1), (square(1 + 1j), -1), (square(1j), -1)], False),
        ([(square(1j), 1), (square(-1), -1), (square(-1j), -1)], False),
        ([(acb(0), 1), (acb(0), -1), (square(1j), 1)], False),
        ([(acb(0), 1), (square(1), -1)], True),
        ([(NAN, 1), (acb(0), -1)], False),
        ([(acb(arb(0, "inf")), 1), (square(1), -1)], False),
    ],
)
def test_two_sides(factors, differ):
    assert _differ(factors) == differ


def test_an_equation_counts_only_where_the_root_obeys_it():
    def false(x):
        return [(x, 1), (acb(9), -1)]

    assert excluded(toy(false), square(1))
    assert not excluded(toy(false, has_equation=lambda x: False), square(1))
    assert not excluded(toy(false, has_equation=lambda x: x.real > 5), square(9), square(1))
    assert not excluded(toy(false, has_equation=lambda x: x.real > 5), square(1), square(9))


def test_a_root_does_not_scatter_with_itself():
    model = toy(lambda x: [(x, 1), (x, -1)], lambda x, y: [(x, 1), (x, -1), (x + y, 1), (x, -1)])
    assert not excluded(model, square(1))


def test_true_solutions_pass_and_false_ones_do_not():
    third, pair = 3**-0.5, [square(1j), square(-1j)]
    assert not excluded(isotropic(4), square(third), square(-third))
    assert excluded(isotropic(4), square(third), square(-third + 1e-3))
    assert not excluded(isotropic(5), *pair)
    assert not excluded(isotropic(4), square(1), zero_momenta=[square(0)] * 2)
    # The roots ±u solve (100,2), and the momentum of −u lies in the rectangle around zero.
    u = 1 / np.tan(np.pi * 2 / 99)
    assert not excluded(isotropic(100), square(u), zero_momenta=[square(0, 0.2)])
    assert excluded(isotropic(100), square(u))


def test_a_string_is_judged_by_the_product_of_its_equations():
    centre = 2 / np.tan(np.pi * 49 / 100)
    assert not excluded(isotropic(100), square(centre + 1j), square(centre - 1j))
    assert excluded(isotropic(100), square(0.1 + 1j), square(0.1 - 1j))
    assert excluded(isotropic(100), square(0.1 - 1j), square(0.1 + 1j))


def test_inner_factors_cancel_only_if_none_can_vanish():
    def ladder(step):
        return lambda x, y: [(x - y - step, 1), (x - y + step, -1)]

    def cycle(x, y):
        return [(x * x * x * x - y, 1), (x - y * y * y * y, -1)]

    def doubled(x):
        return [(2 + 0 * x, 1), (1 + 0 * x, -1)]

    def vanishing(x):
        return [(x - 1, 1), (square(0.5, 0.25) + 0 * x, -1)]

    turn = np.exp(2j * np.pi / 15)
    assert not excluded(toy(doubled, cycle), square(turn), square(turn**4))
    assert not excluded(toy(doubled, cycle), *(square(np.exp(2j * np.pi * 4**k / 63)) for k in range(3)))
    # The outer factor x − 1 is zero with the inner one on the other side, at the foot of the ladder.
    both_ends = toy(lambda x: [(x - 1, 1), ((x - 2) * 1e9, -1)], ladder(1))
    assert not excluded(both_ends, square(1, 1e-12), acb(2))
    assert excluded(toy(vanishing), square(1))


def test_outer_factors_must_not_vanish():
    only_left = toy(lambda x: [(x - 1, 1), (1 + 0 * x, -1)], lambda x, y: [(x - y - 1, 1), (x - y + 1, -1)])
    assert not any(Equations(claim(only_left, acb(1), square(2)))._fused_failures())
    for place in range(3):
        assert not _are_nonzero([(square(at != place), 1) for at in range(3)])
    assert not _are_nonzero([(acb(1, arb(0, "inf")), 1)])


def test_the_shared_equation_holds_at_each_root():
    model = toy(lambda x: [(x + 4, 1), (6 - x, -1)], lambda x, y: [(x + 2 * y, 1), (3 * x + y, -1)])
    equations = Equations(claim(model, acb(1), acb(2)))
    for index, (root, other) in enumerate([(1, 2), (2, 1)]):
        factors = equations._shared(equations.points[index])
        sides = [np.prod([complex(value) for value, power in factors if power == side]) for side in (1, -1)]
        assert sides == [(root + 4) * (root + 2 * other) * 12 * root**2, (6 - root) * (3 * root + other) * 12 * root**2]


def test_a_hull_holds_both_points():
    for first, second in itertools.permutations(
        [(acb(8), acb(1)), (acb(1), acb(0.25)), (acb(0.5), acb(0.25)), (acb(9), acb(0.5))], 2
    ):
        (top, bottom), radius = _hull(first, second)
        moving, turned = (bottom, True) if top[1] == 0 else (top, False)
        assert (moving[1], (top if turned else bottom).coeffs(), radius) == (1, [1], moving[0].rad())
        assert all(moving[0].contains(b / a if turned else a / b) for a, b in (first, second))


@pytest.mark.parametrize(
    ("function", "centre", "radius", "single"),
    [
        (lambda x: [(x, 1), (3 - x, -1)], 1.5, 0.1, True),
        (lambda x: [(x, 1), (x * x - 0.25, -1)], 0, 0.1, True),
        (lambda x: [(x, 1), (x * x + 0.25, -1)], 0.5, 0.6, False),
        (lambda x: [(x, 2), (2 * x - 1, -1)], 1, 1e-3, False),
        (lambda x: [(2 * x - 1, -1), (x, 2)], 1, 1e-3, False),
        (lambda x: [(x, 1), (4 - x, 1), (2 + 0 * x, -2)], 2, 1e-3, False),
        (lambda x: [(3 * x, 1), (4 - x, 1), (12 + 0 * x, -1)], 2, 1e-3, False),
        (lambda x: [(x, 1000), (1 + 0 * x, -1)], 1, 0.0032, False),
        (lambda x: [(x / 1000, 1000), (1 + 0 * x, -1)], 1000, 3.2, False),
        (lambda x: [(x, 1), (1 + 0 * x, -1)] + [(x * (1 + 1j), 1), (x * (1 + 1j), -1)] * 60, 1, 1e-4, True),
    ],
)
def test_one_zero(function, centre, radius, single):
    box = square(centre, radius)
    assert _has_one_zero(function(acb_series([box, 1], prec=2)), box.rad()) == single


def test_two_roots_need_a_double_zero():
    def curve(function):
        return toy(lambda x: [(function(x), 1), (1 + 0 * x, -1)])

    twice = [square(0, 1e-3)] * 2
    assert excluded(curve(lambda x: 1 + x), *twice)
    assert not excluded(curve(lambda x: 1 + x * x - 1e-8), *twice)
    assert not excluded(curve(lambda x: 1 + x), square(0, 1e-3))
    # The two zeros are 9 and 11, and each rectangle holds only one.
    parabola = curve(lambda x: 1 + (x - 9) * (x - 11) / 1000)
    assert not excluded(parabola, square(9, 0.6).union(acb(9.7)), square(11, 1.4))
    assert not excluded(parabola, square(11, 1.4), square(9, 0.6).union(acb(9.7)))
    # The logarithm is monotonic, and takes two values that differ by 2πi.
    spiral = toy(lambda x: [(x, 1000), (1 + 0 * x, -1)])
    first, second = (np.exp(side * 2j * np.pi / 1000) for side in (0, 1))
    assert not excluded(spiral, square(first, 0.0032), square(second, 0.0032))


def test_two_roots_of_the_chain_that_look_equal():
    double = 1 / np.tan(7 * np.pi / 60)
    assert excluded(isotropic(30), square(double), square(double))
    large = 1 / np.tan(np.pi / 60)
    assert excluded(isotropic(30), square(large), square(large))
    assert excluded(isotropic(30), square(1j), square(1j), square(-1j))
    # A solution of (12,4) whose real roots are 0.0095 and −0.0095, and one of (100,2) with two large roots.
    roots = [square(0.0095, 0.02), square(-0.0095, 0.02), square(2.001j, 0.02), square(-2.001j, 0.02)]
    assert not excluded(isotropic(12), *roots)
    u = 1 / np.tan(np.pi / 99)
    assert not excluded(isotropic(100), square(u, 40), square(-u, 40))
    regions = claim(None, square(0), square(1), square(0), NAN).regions
    assert repeats(regions) == [(0, 2)]


def test_the_pairing_is_the_best_of_all():
    generator = np.random.default_rng(0)
    orders = np.array(list(itertools.permutations(range(5))))
    for _ in range(200):
        costs = np.where(generator.random((5, 5)) < 0.45, np.inf, generator.integers(0, 9, (5, 5)))
        best, pairing = costs[range(5), orders].max(axis=1).min(), best_pairing(costs)
        assert (pairing is None) == (best == np.inf)
        assert pairing is None or (sorted(pairing), costs[range(5), pairing].max()) == ([0, 1, 2, 3, 4], best)
    assert best_pairing(np.array([[np.inf, np.inf], [np.inf, 0]])) is None
    assert best_pairing(np.zeros((0, 0))) == []


def test_no_overlap_is_lost_in_doubles():
    tiny, huge = arb((1, -53)), acb(10) ** 400
    edge = acb(1 + tiny)
    left = [square(0, 1), square(3, 1e-3), acb(1).union(edge), NAN, huge, square(1e30, 1e9)]
    right = [square(1.5 + 1.5j, 0.6), square(5, 2), edge.union(acb(1 + 4 * tiny)), huge, acb(1e30) + 10**9]
    expected = [(j, k) for j, a in enumerate(left) for k, b in enumerate(right) if a.overlaps(b)]
    assert close_pairs(left, right) == expected
    for size in (1e-320, 1.0, 1e30, -1e30):
        with ctx.workprec(2000):
            middle = acb(size) + arb(np.spacing(size)) / 2
            low, high = (middle + side * arb(np.spacing(size)) / 100 for side in (-1, 1))
            assert close_pairs([middle.union(low)], [middle.union(high)]) == [(0, 0)]
    assert close_pairs(*[[acb(2) ** 2000, -(acb(2) ** 2000)]] * 2) == [(0, 0), (1, 1)]
    assert may_coincide([square(0, 2), square(0)], [square(0), square(1)])
    assert not may_coincide([square(0), square(0)], [square(0), square(1)])
    assert may_coincide([], [])


def test_components():
    assert components(8, [(0, 1), (4, 2), (2, 0), (2, 1), (7, 6)]) == [[4, 2, 0, 1], [7, 6]]
    assert components(3, [(0, 2)]) == [[0, 2]]


@pytest.mark.parametrize("zeros", [[1, 2, -3j], [1, 1, 2], [0, 0, 0, 0], [1, 1.001, 1.002j]])
def test_the_zeros_of_a_rough_polynomial_are_enclosed(zeros):
    generator, lower = np.random.default_rng(0), np.poly(zeros)[:0:-1]
    with ctx.workprec(128):
        balls = enclose_zeros([square(complex(value)) for value in lower])
    assert max(ball.rad() for ball in balls) < 1
    for _ in range(20):
        moved = lower + 0.99e-6 * generator.choice([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j], len(lower))
        assert may_coincide(balls, [acb(complex(zero)) for zero in np.roots([1, *moved[::-1]])])


def test_a_solution_fits_unless_it_is_proved_outside():
    model = isotropic(8)
    assert compare(claim(model, square(0, 2), square(0)), [acb(0), acb(1)]).fits
    assert not compare(claim(model, square(0), square(0)), [acb(0), acb(1)]).fits
    assert compare(claim(model), []).fits
    far = Region(square(500j), "momenta", square(-1j), acb(-1j))
    assert compare(Claim(model, [far], [], 0), [square(-1j)]).fits
    loose = Region(square(1), "2lambda", square(1, 1), acb(1))
    assert not compare(Claim(model, [loose], [], 0), [acb(1.5)]).fits
    signs = SimpleNamespace(writings=lambda root, convention, near: [-root, root, -root])
    assert compare(claim(signs, square(1)), [acb(1)]).fits


def test_the_list_rules_out_only_what_it_can_tell():
    def row(*roots):
        return Ranked((-1.0, 0.0, 0.0, *(part for root in roots for part in (root / 2, 0.0))), None)

    def ruled_out(region, rows, *misses, whole=True, **options):
        return excluded_by_list(claim(model, region, **options), Neighbours(rows, whole), misses)

    model, fine, miss = isotropic(8), square(1, 1e-15), Candidate("regular", [acb(1 + 1e-14)], None)
    for root in (1e-3, 1e3):
        (ball,) = listed_roots(model, row(root))
        assert ball.contains(square(root, 5e-14 * root))
    assert listed_roots(model, row(0))[0].contains(square(0, 1e-30))
    assert ruled_out(fine, [row(2)])
    assert not ruled_out(fine, [row(2)], whole=False)
    assert not ruled_out(fine, [row(2)], zero_momenta=[square(0)])
    rough_phase = Claim(model, [Region(square(2, 2), "phases", NAN, acb(0, 3))], [], 0)
    assert not excluded_by_list(rough_phase, Neighbours([], True), [])
    assert not excluded_by_list(claim(model, fine), None, [])
    assert not ruled_out(fine, [row(2), row(1)])
    assert not ruled_out(fine, [row(1), row(2)])
    assert ruled_out(fine, [row(2), row(1)], miss)
    assert not ruled_out(fine, [row(1)], miss._replace(listed=False))
    assert not ruled_out(fine, [row(1)], miss._replace(roots=[acb(2)]))
    assert not ruled_out(fine, [row(1), row(2)], miss._replace(roots=[acb(2)]))
    assert not ruled_out(fine, [row(1), row(1 + 1e-14)], miss)
    assert not ruled_out(fine, [row(1 + 4e-13), row(1)], miss._replace(roots=[acb(1 + 2e-13)]))
