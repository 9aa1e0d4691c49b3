import random
from fractions import Fraction
from itertools import combinations

import mpmath
import numpy as np
import pytest
from flint import arb, ctx

import bethecert
from bethecert import Chain, IncompleteError, InputError
from bethecert.algebra.chains.sector import Sector
from bethecert.families.xxz.counting_function import AngleCounting
from bethecert.families.xxz.logarithmic import AngleEquations
from bethecert.homotopy.real_roots.logarithmic import solve_real
from bethecert.spins.operators import apply_hamiltonian, spectrum
from bethecert.verify.real_roots import Cube, residual


def seeded_chains():
    generator = random.Random(5)
    rings = [
        Chain(Fraction(generator.randrange(-96, 200), 97), Fraction(generator.randrange(-700, 700), 97))
        for _ in range(8)
    ]
    return [*rings, *(Chain(delta, open=ends) for delta in (-0.99, -0.5, 0, 0.3, 0.5) for ends in (False, True))]


@pytest.mark.parametrize(
    "chain", [*seeded_chains(), Chain(open=True), Chain(10), Chain(twist="pi"), Chain(-0.9, 3)], ids=repr
)
@pytest.mark.parametrize("length", [2, 7, 8])
def test_the_ground_state_is_the_lowest_of_all_sectors(length, chain):
    lowest = min(level for magnons in range(length // 2 + 1) for _, level in spectrum(Sector(length, magnons, chain)))
    assert float(bethecert.state(length, chain=chain, ground=True, jobs=1).energy) == pytest.approx(lowest, abs=1e-12)


@pytest.mark.parametrize(
    ("chain", "numbers"),
    [(Chain(0.3, 0.7), "-1.5 0.5"), (Chain(2), "-2 0 1"), (Chain(-0.4, open=True), "1 3"), (Chain(open=True), "2 3 5")],
)
@pytest.mark.parametrize("convention", ["lambda", "momenta"])
def test_a_state_is_the_one_that_solve_lists(chain, numbers, convention, solved):
    state = bethecert.state(8, chain=chain, quantum_numbers=numbers, convention=convention)
    (twin,) = [
        s for s in solved(8, state.magnons, chain=chain, convention=convention) if s.roots_text == state.roots_text
    ]
    assert state.status == "proved"
    for name in ("energy_text", "momentum", "q_text", "t_text", "kind", "chain"):
        assert getattr(state, name) == getattr(twin, name)
    assert abs(np.vdot(bethecert.bethe_vector(state), bethecert.bethe_vector(twin))) == pytest.approx(1)


@pytest.mark.slow
def test_a_vector_with_many_components_is_not_refused_for_its_rounding():
    state = bethecert.state(16, chain=Chain(0.3), ground=True)
    vector = bethecert.bethe_vector(state, compact=True)
    assert np.linalg.norm(vector) == pytest.approx(1)
    assert np.linalg.norm(apply_hamiltonian(state.sector, vector) - float(state.energy) * vector) < 1e-13


def test_free_fermions_on_a_long_open_chain():
    state = bethecert.state(120, chain=Chain(0, open=True), ground=True, digits=40)
    with mpmath.workdps(60):
        assert abs(state.energy + sum(mpmath.cospi(mpmath.mpf(n) / 121) for n in range(1, 61))) < 1e-37


@pytest.mark.parametrize("chain", [Chain(0.5, "2pi/3"), Chain(0.5, "-2pi/3")], ids=repr)
def test_the_energy_of_razumov_and_stroganov(chain):
    assert bethecert.state(100, chain=chain, ground=True).energy_text == "-50.00000000000000"


def test_a_root_at_infinity_gives_a_limit():
    state = bethecert.state(21, chain=Chain(-0.5), ground=True)
    assert (state.kind, state.status) == ("limit", "numerical")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"chain": Chain(-1), "ground": True}, "delta > -1"),
        ({"chain": Chain(2, open=True), "ground": True}, "free ends"),
        ({"chain": Chain(fields=(1, 0)), "ground": True}, "free ends"),
        ({"chain": Chain(0.3), "tableau": "11221122"}, "paper's chain"),
        ({"chain": Chain(0.3), "quantum_numbers": "0 1"}, "halves"),
        ({"chain": Chain(0.3), "quantum_numbers": "0.5 0.5"}, "repeated"),
        ({"chain": Chain(0.3), "quantum_numbers": "0.5 99.5"}, "out of range"),
        ({"chain": Chain(0), "quantum_numbers": "-2.5 5.5"}, "same momentum"),
        ({"chain": Chain(0, open=True), "quantum_numbers": "1 9"}, "out of range"),
        ({"chain": Chain(open=True), "quantum_numbers": "1 7"}, "out of range"),
        ({"chain": Chain(0.3, open=True), "quantum_numbers": "0 1"}, "positive"),
    ],
)
def test_what_names_no_state_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        bethecert.state(8, **options)


@pytest.mark.parametrize("chain", [Chain(0.3, 0.7), Chain(0.3, open=True)], ids=repr)
def test_each_condition_of_the_cube_is_needed(chain):
    sector, numbers = Sector(9, 2, chain), [Fraction(1), Fraction(2)]
    counting = AngleCounting(9, 0.3, float(chain.twist), chain.open)
    angles = solve_real(counting, np.array(numbers, float))
    inverse, equations = np.linalg.inv(counting.linearised(angles)[1]), AngleEquations(sector, numbers)
    with ctx.workprec(200):
        point = [arb(angle) for angle in angles]
        for _ in range(3):
            steps = equations.jacobian(point).solve(residual(equations, point)).entries()
            point = [(angle - step).mid() for angle, step in zip(point, steps, strict=True)]
        cube = Cube(equations, point, inverse)
        nearby = [angle + 2.0**-80 for angle in point]
        loose = Cube(equations, point, 0.55 * inverse)
        assert all(
            ball.contains(angle) for ball, angle in zip(loose.enclose([nearby[0], point[1]]), point, strict=True)
        )
        with pytest.raises(IncompleteError):
            Cube(equations, point, 0.4 * inverse)
        with pytest.raises(IncompleteError):
            Cube(AngleEquations(sector, [numbers[0], numbers[1] + 2]), point, inverse)
        with pytest.raises(IncompleteError):
            cube.enclose([angle + 2.0**-60 for angle in point])
        with pytest.raises(IncompleteError):
            Cube(equations, [angle + 2.0**-60 for angle in point], inverse).enclose(point)


@pytest.mark.parametrize(
    ("length", "chain"), [(11, Chain(-0.9)), (12, Chain(-0.95, 3)), (11, Chain(-0.958)), (10, Chain(-0.8, -3))]
)
def test_a_ground_state_with_a_string(length, chain):
    state = bethecert.state(length, chain=chain, ground=True, convention="momenta")
    levels = [level for magnons in range(length // 2 + 1) for level in spectrum(Sector(length, magnons, chain))]
    assert any(imag != "0" for _, imag in state.roots_text)
    assert float(state.energy) == pytest.approx(min(energy for _, energy in levels), abs=1e-12)
    assert any(k == state.momentum and abs(energy - float(state.energy)) < 1e-12 for k, energy in levels)


def beside_degenerate_chains():
    """Δ at and beside −cos(ψ/n), where (N + 2 − n)/2 or so of the ground state's roots go to infinity together."""
    generator = random.Random(17)
    for _ in range(24):
        length, digits = generator.randint(2, 8), generator.choice([6, 10, 16])
        turn = generator.choice([Fraction(1), Fraction(1), Fraction(generator.randint(-96, 96), 97)])
        with mpmath.workdps(30):
            angle = mpmath.mpf(turn.numerator) / turn.denominator / generator.randrange(length, 1, -2)
            units = int(mpmath.nint(-mpmath.cospi(angle) * 10**digits)) + generator.randint(-1, 1)
        twist = turn - length % 2
        yield length, Chain(Fraction(units, 10**digits), f"{twist.numerator}pi/{twist.denominator}")


@pytest.mark.parametrize(
    ("length", "chain"),
    [
        (7, Chain(-0.809017)),
        (4, Chain(-0.7071067811865476, "pi")),
        (4, Chain(-0.7071067811865475, "pi")),
        (5, Chain("-1+1e-30", open=True)),
        (7, Chain("-1+1e-30", "pi")),
        (6, Chain("-1+1e-16", "5e-8")),
        *beside_degenerate_chains(),
    ],
    ids=repr,
)
def test_the_ground_state_beside_a_degenerate_chain(length, chain, hamiltonian):
    lowest = min(np.linalg.eigvalsh(hamiltonian(length, magnons, chain))[0] for magnons in range(length // 2 + 1))
    assert float(bethecert.state(length, chain=chain, ground=True).energy) == pytest.approx(lowest, abs=1e-13)


@pytest.mark.parametrize(("delta", "magnons"), [("-0.70710678118654752440", 2), ("-0.70710678118654752441", 0)])
def test_the_threshold_of_the_state_with_no_root_is_sharp(delta, magnons):
    state = bethecert.state(4, chain=Chain(delta, "pi"), ground=True)
    assert (state.magnons, state.energy < 0) == (magnons, magnons > 0)


@pytest.mark.parametrize(("twist", "first"), [("pi-1e-30", "-1/2"), ("3.141592653589793238463", "1/2")])
def test_the_nearest_centre_is_taken_beside_a_tie(twist, first):
    assert bethecert.state(4, chain=Chain(0.3, twist), ground=True).quantum_numbers[0] == first


@pytest.mark.parametrize("chain", [Chain(0, open=True), Chain(0), Chain(0, 0.7), Chain(0, "1e-30")], ids=repr)
@pytest.mark.parametrize("magnons", [2, 3])
def test_quantum_numbers_at_delta_0_are_those_of_free_fermions(chain, magnons):
    pool = range(1, 7) if chain.open else [number + Fraction(1 - magnons % 2, 2) for number in range(-3, 3)]
    for numbers in combinations(pool, magnons):
        angles = [np.pi * n / 7 if chain.open else (2 * np.pi * n - float(chain.twist)) / 6 for n in numbers]
        state = bethecert.state(6, chain=chain, quantum_numbers=numbers)
        assert float(state.energy) == pytest.approx(-np.cos(angles).sum(), abs=1e-13)
        has_string = not chain.twist and any(abs(np.cos((a + b) / 2)) < 1e-9 for a, b in combinations(angles, 2))
        assert ("exact complete string" in (state.note or "")) == has_string


@pytest.mark.parametrize("delta", [0.3, -0.4])
def test_no_state_with_real_momenta_is_said_to_be_impossible(delta, solved):
    chain, outcomes = Chain(delta, open=True), set()
    for solution in solved(6, 2, chain=chain, convention="momenta"):
        if not solution.roots_array().imag.any():
            angles = np.pi - abs(solution.roots_array())
            numbers = np.round(AngleCounting(6, delta, 0, True).linearised(angles)[0] / np.pi).astype(int)
            try:
                outcomes.add(bethecert.state(6, chain=chain, quantum_numbers=numbers.tolist()).energy_text)
            except InputError as error:
                outcomes.add(str(error))
    assert not any("out of range" in outcome for outcome in outcomes)
    assert len(outcomes) > 8
