"""Sums and eliminants over the physical states.

Where the answer's height has a proved bound, it comes from the solutions modulo enough primes, each of them checked.
Otherwise it comes from the checked representation over ℚ, which takes far more primes.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpz_poly, nmod_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.errors import IncompleteError, InputError
from bethecert.algebra.exact.lifting import Remainders, residue_rows
from bethecert.algebra.exact.prime_fields import PRIME_BITS, Matrix, Unlucky
from bethecert.algebra.exact.projections import characteristic
from bethecert.algebra.sums.expression import Node
from bethecert.algebra.sums.heights import coefficient_bound, height
from bethecert.algebra.sums.observables import Observables, XXZObservables, evaluate
from bethecert.algebra.sums.point_functions import Functions, ModularFunctions
from bethecert.methods.exact import prove
from bethecert.methods.exact.images import PRIME_ATTEMPTS, checked_image, primes
from bethecert.methods.exact.rational import represent
from bethecert.running.progress import progress_bar
from bethecert.running.run import Run
from bethecert.verify.checker.witness import Refuted

Factors = list[tuple[fmpz_poly, int]]

_PARALLEL_WORK = 10_000
"""The number of states times the number of primes that repays starting workers."""
_SPARE_BITS = 20
"""Residues beyond what a bound needs, by which a fault would show."""


class _Residues(NamedTuple):
    """A task: modulo a prime, the sums of the expressions or, if `whole`, their characteristic polynomials."""

    sector: Sector
    trees: list[Node]
    whole: bool
    prime: int


def total(sector: Sector, tree: Node, run: Run) -> Fraction:
    """The sum of an expression. Raises InputError if it has a pole."""
    _check_physical(sector, run)
    if height(tree, sector):
        return _bounded_sums(sector, [tree], run)[0]
    pieces = _over_rationals(sector, run)
    with progress_bar("taking the trace", None, run.progress):
        values = zip(pieces, evaluate(tree, pieces), strict=True)
        result = sum((piece.functions.trace(value) for piece, value in values), fmpq())
    return Fraction(int(result.p), int(result.q))


def factors(sector: Sector, name: str, run: Run) -> Factors:
    """The irreducible factors, with multiplicities, of the polynomial with an observable's values as its zeros."""
    _check_physical(sector, run)
    if bounds := height(Node("name", value=name), sector):
        return _bounded_factors(sector, name, bounds.denominator, run)
    pieces, found = _over_rationals(sector, run), fmpz_poly([1])
    with progress_bar("eliminating", None, run.progress):
        for piece in pieces:
            found *= prod(factor**power for factor, power in piece.functions.characteristic(piece[name]))
        return list(found.factor()[1])


def _check_physical(sector: Sector, run: Run) -> None:
    if not sector.chain.is_heisenberg:
        return  # every solution is a state
    system = build_system("wronskian", sector)
    proof = prove(system, islice(primes(run.seed), PRIME_ATTEMPTS))
    if proof.tally.ordinary + proof.tally.physical != system.bezout:
        raise IncompleteError(proof.failure or f"not every solution of the Wronskian system of {sector} is physical")


def _over_rationals(sector: Sector, run: Run) -> list[Observables]:
    witnesses = represent([build_system("wronskian", sector)], run)["wronskian"]
    kind = Observables if sector.chain.is_heisenberg else XXZObservables
    return [kind(sector, Functions(witness)) for witness in witnesses]


def _bounded_sums(sector: Sector, trees: list[Node], run: Run) -> list[Fraction]:
    heights = [bounds for tree in trees if (bounds := height(tree, sector))]
    scaled = [_operation("*", tree, bounds.denominator) for tree, bounds in zip(trees, heights, strict=True)]
    bound = max(int(sector.expected * bounds.denominator * bounds.size) for bounds in heights)
    sums = _integers(_Residues(sector, scaled, False, 0), bound, run)
    return [Fraction(int(value[0]), bounds.denominator) for value, bounds in zip(sums, heights, strict=True)]


def _bounded_factors(sector: Sector, name: str, denominator: int, run: Run) -> Factors:
    """The values are real, so their mean and variance bound the polynomial of their differences from the mean."""
    count, whole = sector.expected, _operation("*", Node("name", value=name), denominator)
    first, second = _bounded_sums(sector, [whole, Node("^", (whole,), 2)], run)
    centre = round(first / count)
    bound = coefficient_bound(count, second - 2 * centre * first + count * centre**2)
    (centred,) = _integers(_Residues(sector, [_operation("-", whole, centre)], True, 0), bound, run)
    moved = [(factor(fmpz_poly([-centre, denominator])), power) for factor, power in centred.factor()[1]]
    return [(factor // factor.content(), power) for factor, power in moved]


def _operation(operation: str, tree: Node, number: int) -> Node:
    return Node(operation, (tree, Node("number", value=Fraction(number))))


def _integers(request: _Residues, bound: int, run: Run) -> list[fmpz_poly]:
    """The polynomials over ℤ that the task asks for, given a bound on their coefficients."""
    known, unused, failures = Remainders(), primes(run.seed), 0
    while (lacking := bound.bit_length() + 2 + _SPARE_BITS - known.modulus.bit_length()) > 0:
        tasks = list(_tasks(request, unused, lacking))
        parallel = len(tasks) * request.sector.expected > _PARALLEL_WORK
        for task, result in run.map(_residues, tasks, "solving modulo primes", total=len(tasks), parallel=parallel):
            if not isinstance(result, str):
                known.add(task.prime, result)
            elif (failures := failures + 1) > PRIME_ATTEMPTS + len(known.primes):
                raise IncompleteError(f"too many primes failed for {request.sector}; with the last, {result}")
    found = [known.integers(index) for index in range(len(request.trees))]
    if any(abs(value) > bound for polynomial in found for value in polynomial.coeffs()):
        raise IncompleteError(f"a result for {request.sector} exceeds its proved bound, which is a fault in bethecert")
    return found


def _tasks(request: _Residues, unused: Iterator[int], bits: int) -> Iterator[_Residues]:
    for _ in range(-(-bits // PRIME_BITS)):
        prime = next(unused, None)
        if prime is None:
            raise IncompleteError("the answer's numbers are too large for the primes")
        yield request._replace(prime=prime)


def _residues(task: _Residues) -> Matrix | str:
    """A row for each expression, or why the prime failed."""
    system, images = build_system("wronskian", task.sector), []
    try:
        points, _ = checked_image(system, task.prime)
        pieces = [Observables(task.sector, ModularFunctions(each)) for each in points]
        for tree in task.trees:
            pairs = list(zip((piece.functions for piece in pieces), evaluate(tree, pieces), strict=True))
            if task.whole:
                images.append(prod(characteristic(functions.modulus, value) for functions, value in pairs))
            else:
                images.append(nmod_poly([sum(functions.trace(value) for functions, value in pairs)], task.prime))
    except (Unlucky, Refuted, InputError, ZeroDivisionError) as error:  # the last two if the prime divides a constant
        return str(error)
    return residue_rows(images, system.bezout + 1 if task.whole else 1)
