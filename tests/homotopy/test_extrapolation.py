from collections import Counter

import numpy as np
import pytest
from flint import acb, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.expansions import to_balls
from bethecert.families.heisenberg.systems import singular_system
from bethecert.homotopy.systems.inhomogeneous import solve_singular
from bethecert.homotopy.systems.words import subsets
from bethecert.homotopy.tracking.circuit import Circuit
from bethecert.homotopy.tracking.extrapolation import extrapolate
from bethecert.homotopy.tracking.ladder import Ladder
from bethecert.verify.boxes import ORDINARY, prove


@pytest.mark.parametrize("sign", [1, -1])
def test_two_close_paths_are_kept_apart(sign):
    """The paths are x = 1/(2 − t) ± 2^−40."""
    circuit = Circuit([0], is_complex=True)
    (x,), t = circuit.unknowns, circuit.time
    gap = circuit.constant(lambda: acb(2) ** -40)
    circuit.close([((x - gap) * (2 - t) - 1) * ((x + gap) * (2 - t) - 1)])
    end = extrapolate(circuit, np.array([[1 + sign * 2.0**-40 + 0j]]), 1.0, 0.0, 8)
    with ctx.workprec(600):
        assert abs(to_balls(end)[0] - 0.5 - sign * arb(2) ** -40) < arb(2) ** -150


def test_a_start_that_is_no_solution_is_lost():
    circuit = Circuit([0], is_complex=False)
    circuit.close([circuit.unknowns[0] ** 2 + 1 + circuit.time])
    assert extrapolate(circuit, np.array([[0.3 + 0j]]), 1.0, 0.0, 8) is None


@pytest.mark.slow
def test_a_path_that_ends_at_a_long_string():
    sector, ladder = Sector(24, 12), Ladder(care=1)
    ends = solve_singular(sector, subsets(23, 10, np.array([4984])), 0, ladder)
    assert ladder.counters["paths at 848 bits"] == 1
    assert prove(singular_system(sector), ends, Counter()).verdicts.tolist() == [ORDINARY]
