from dataclasses import replace

import numpy as np
import pytest
from flint import acb, acb_poly, arb, nmod_poly

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.in_roots import RootEquations
from bethecert.algebra.equations.point_sets import Witness
from bethecert.verify.checker import thin_sectors
from bethecert.verify.checker.disjoint import overlapping, shadow_of_balls
from bethecert.verify.checker.krawczyk import Box, holds_one_solution
from bethecert.verify.checker.thin_sectors import check_root_box, check_short_witness
from bethecert.verify.checker.witness import Refuted
from bethecert.verify.refine import newton

PAIR_ALONE = Witness((), (0, 1), ())


def box(roots, radius=2.0**-60):
    return Box([acb(root) for root in roots], [arb(radius)] * len(roots))


def solution(sector, paired, guess):
    return newton(RootEquations(sector, paired), [acb(root) for root in guess], 20)


def test_the_shadow_is_that_of_q_in_any_order_of_the_roots():
    sector = Sector(5, 2)
    roots = solution(sector, False, [0.49, -0.51])  # ±1/2, so that Q = u² − 1
    first, second = (check_root_box(sector, False, box(order)) for order in (roots, roots[::-1]))
    for other in (second, shadow_of_balls([acb(-1), acb(0)])):
        assert len(overlapping(_joined(first, other))) == 2
    assert not len(overlapping(_joined(first, shadow_of_balls([acb(-1), acb(1e-9)]))))


def _joined(*shadows):
    return np.concatenate(shadows)


def test_the_shadow_is_that_of_the_whole_box():
    moved = check_root_box(Sector(4, 1), False, box([0.5 + 2.0**-14], 2.0**-12))
    assert len(overlapping(_joined(moved, check_root_box(Sector(4, 1), False, box([0.5]))))) == 2


def test_a_box_that_misses_is_refuted():
    with pytest.raises(Refuted, match="Krawczyk"):
        check_root_box(Sector(4, 1), False, box([0.51]))


@pytest.mark.parametrize(
    ("length", "roots"), [(5, [0, 0]), (5, [0.5j, -0.5j]), (4, [0.5j, 3]), (4, [3, -0.5j]), (6, [1, 2, 1]), (4, [0.5j])]
)
@pytest.mark.parametrize("moved", [0, 2.0**-61])
def test_a_repeated_root_or_a_pole_anywhere_in_the_box_is_refuted(monkeypatch, length, roots, moved):
    monkeypatch.setattr(thin_sectors, "holds_one_solution", lambda *_: True)
    with pytest.raises(Refuted, match="distinct roots"):
        check_root_box(Sector(length, 1), False, box([acb(root) + moved * 1j**k for k, root in enumerate(roots)]))


def test_a_simple_solution_with_equal_roots_is_refuted():
    assert holds_one_solution(RootEquations(Sector(5, 2), False), box([0, 0]))
    with pytest.raises(Refuted, match="distinct roots"):
        check_root_box(Sector(5, 2), False, box([0, 0]))


@pytest.mark.parametrize(
    ("length", "guess", "physical"),
    [(6, [], True), (7, [], False), (6, [0.01], True), (9, [0.86], True), (6, [0.4], False), (8, [0.14, -0.14], True)],
)
def test_a_physical_singular_solution_is_not_ordinary(length, guess, physical):
    sector = Sector(length, len(guess) + 2)
    roots = solution(sector, True, guess) if guess else []
    if physical:
        with pytest.raises(Refuted, match="criterion"):
            check_root_box(sector, True, box([root + 2.0**-63 for root in roots]))
    else:
        assert check_root_box(sector, True, box(roots)).shape == (1, 3, 2)


def test_the_criterion_is_not_asked_of_regular_solutions():
    assert check_root_box(Sector(4, 1), False, box([0])).shape == (1, 3, 2)


@pytest.mark.parametrize("paired", [False, True])
def test_root_equations_are_the_bethe_equations(paired):
    """In a variable t along each root, as polynomials, with the pair's trivial factors multiplied back."""
    sector, free = Sector(9, 3 + paired), [acb(1, 2), acb(-3), acb(0.5, 1)][: 3 - paired]
    equations, i, size = RootEquations(sector, paired), acb(0, 1), len(free)
    assert len(equations.unknowns) == size
    for k in range(size):
        for j in range(size):
            roots = [acb_poly([root, int(at == j)]) for at, root in enumerate(free)]
            sides = []
            for s in (i, -i):
                side = (roots[k] + s / 2) ** 9
                for other in roots[:k] + roots[k + 1 :] + [i / 2, -i / 2] * paired:
                    side *= roots[k] - other - s
                sides.append(side)
            trivial = (roots[k] * roots[k] + 0.25) ** int(paired)
            ours = acb_poly([equations.values(free)[k], equations.slopes(free)[k * size + j]]) * trivial
            assert all(abs((sides[0] - sides[1] - ours)[power]) < 1e-30 for power in (0, 1))


def short(claim, magnons):
    return replace(claim, form=claim.form[: magnons - 2], numerators=claim.numerators[: magnons - 2])


@pytest.mark.parametrize(
    ("length", "magnons", "degrees"), [(8, 4, [3, 0]), (9, 3, [2, 0]), (9, 4, [0, 1]), (12, 5, [5, 2])]
)
def test_a_short_witness_proves_what_the_long_one_does(witness, length, magnons, degrees):
    sector, claim = Sector(length, magnons), short(witness("singular", length, magnons), magnons)
    assert [factor.degree() for factor in check_short_witness(sector, True, claim)] == degrees
    if degrees[1]:
        with pytest.raises(Refuted, match="c is not zero"):
            check_short_witness(sector, False, claim)
    else:
        assert [factor.degree() for factor in check_short_witness(sector, False, claim)] == degrees
    with pytest.raises(Refuted, match="does not satisfy"):
        check_short_witness(Sector(length + 1, magnons), True, claim)


@pytest.mark.parametrize("paired", [False, True])
def test_the_pair_alone_is_physical_on_even_chains(paired):
    assert check_short_witness(Sector(30, 2), paired, PAIR_ALONE).physical.degree() == 1
    with pytest.raises(Refuted, match="not special" if paired else "c is not zero"):
        check_short_witness(Sector(31, 2), paired, PAIR_ALONE)


def test_each_false_point_is_refuted_even_if_it_is_true_modulo_the_prime(primes):
    primes(101)
    for length, q in ((6, [101]), (6, [-101]), (9, [1, 101]), (9, [102, 0]), (9, [0, 0]), (10, [1, 0]), (8, [0, 0])):
        claim = Witness((0,) * len(q), (0, 1), tuple((value,) for value in q))
        with pytest.raises(Refuted, match="does not satisfy"):
            check_short_witness(Sector(length, len(q) + 2), True, claim)


def test_a_false_short_witness_costs_no_product_of_fractions(monkeypatch):
    kinds, solve = [], thin_sectors._solve_for_c
    monkeypatch.setattr(thin_sectors, "_solve_for_c", lambda *given: kinds.append(type(given[1])) or solve(*given))
    with pytest.raises(Refuted):
        check_short_witness(Sector(6, 3), True, Witness((1,), (-1, 1), ((1,),)))
    assert kinds == [nmod_poly]


def test_a_short_witness_needs_the_pair():
    with pytest.raises(Refuted, match="one entry"):
        check_short_witness(Sector(6, 1), False, PAIR_ALONE)


def test_other_chains_have_no_such_evidence():
    with pytest.raises(Refuted, match="paper's chain"):
        check_root_box(Sector(4, 1, Chain(delta=2)), False, box([0.5]))
    with pytest.raises(Refuted, match="paper's chain"):
        check_short_witness(Sector(4, 2, Chain(delta=2)), False, PAIR_ALONE)
