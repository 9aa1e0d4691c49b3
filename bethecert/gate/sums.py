"""Sums and eliminants over the physical states. docs/exact.md gives the argument.

Where the answer's height has a proved bound, it comes from the solutions modulo enough primes, each of them checked.
Otherwise it comes from the checked representation over ℚ, which takes far more primes.
"""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple, Protocol

from flint import fmpq, fmpz_poly, nmod_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import ModularPoints
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.exact.lifting import Remainders, residue_rows
from bethecert.algebra.exact.prime_fields import Matrix
from bethecert.algebra.exact.projections import characteristic
from bethecert.algebra.sums.expression import Node
from bethecert.algebra.sums.heights import coefficient_bound, height
from bethecert.algebra.sums.observables import Observables, evaluate
from bethecert.algebra.sums.point_functions import Functions, ModularFunctions
from bethecert.gate.ledger import Conclusion
from bethecert.gate.receipts import SEAL, Receipt, Represented, genuine
from bethecert.gate.witnesses import accept_pieces

SYSTEM = "wronskian"
"""The system whose solutions are the states."""

Factors = list[tuple[fmpz_poly, int]]

_SPARE_BITS = 20
"""Residues beyond what a bound needs, by which a fault would show."""


class Question(NamedTuple):
    """The sums of some expressions or, if `whole`, their characteristic polynomials."""

    sector: Sector
    trees: tuple[Node, ...]
    whole: bool


@dataclass(frozen=True, eq=False)
class Residues(Receipt):
    """The answer to a question modulo a prime: a row for each expression."""

    question: Question
    prime: int
    rows: Matrix


class Solver(Protocol):
    """Where the evidence about one sector's states comes from."""

    def census(self) -> Conclusion:
        """The count of the physical solutions."""

    def representation(self) -> Represented:
        """The solutions over ℚ."""

    def residues(self, question: Question, bits: int) -> Iterable[Residues]:
        """Answers modulo further primes, whose product should have about this many bits."""

    def working(self, label: str) -> AbstractContextManager[Any]:
        """Shows that the gate is at work."""


def total(sector: Sector, tree: Node, solver: Solver) -> Fraction:
    """The sum of an expression. Raises InputError if it has a pole."""
    _check_states(sector, solver)
    if height(tree, sector):
        return _bounded_sums(sector, [tree], solver)[0]
    pieces = _over_rationals(sector, solver)
    with solver.working("taking the trace"):
        values = zip(pieces, evaluate(tree, pieces), strict=True)
        result = sum((piece.functions.trace(value) for piece, value in values), fmpq())
    return Fraction(int(result.p), int(result.q))


def factors(sector: Sector, name: str, solver: Solver) -> Factors:
    """The irreducible factors, with multiplicities, of the polynomial with an observable's values as its zeros."""
    _check_states(sector, solver)
    if bounds := height(Node("name", value=name), sector):
        return _bounded_factors(sector, name, bounds.denominator, solver)
    pieces, found = _over_rationals(sector, solver), fmpz_poly([1])
    with solver.working("eliminating"):
        for piece in pieces:
            found *= prod(factor**power for factor, power in piece.functions.characteristic(piece[name]))
        return list(found.factor()[1])


def answer_modulo(question: Question, pieces: Sequence[ModularPoints]) -> Residues:
    """Raises Refuted unless the pieces hold each solution once, and other errors if the prime divides a constant."""
    sector, images = question.sector, []
    points, observables = accept_pieces(sector, SYSTEM, pieces).pieces, sector.family.counting.observables()
    parts, prime = [observables(sector, ModularFunctions(each)) for each in points], pieces[0].prime
    for tree in question.trees:
        pairs = list(zip((part.functions for part in parts), evaluate(tree, parts), strict=True))
        if question.whole:
            images.append(prod(characteristic(functions.modulus, value) for functions, value in pairs))
        else:
            images.append(nmod_poly([sum(functions.trace(value) for functions, value in pairs)], prime))
    rows = residue_rows(images, sector.expected + 1 if question.whole else 1)
    return Residues(SEAL, sector, SYSTEM, "residues", question, prime, rows)


def _check_states(sector: Sector, solver: Solver) -> None:
    """Raise IncompleteError unless every solution of the system is a physical state."""
    if sector.family.counting.is_degenerate(sector):
        raise IncompleteError(f"the solutions of {sector} are not its states")
    if sector.family.counting.COUNTS_KINDS:
        genuine(found := solver.census(), sector)
        if found.count.status != "proved":
            raise IncompleteError(found.count.reason)
        if found.tallies[SYSTEM].dropped:
            raise IncompleteError(f"not every solution of the Wronskian system of {sector} is physical")


def _over_rationals(sector: Sector, solver: Solver) -> list[Observables]:
    genuine(found := solver.representation(), sector)
    if found.system != SYSTEM:
        raise TypeError("this representation is not that of the states")
    return [sector.family.counting.observables()(sector, Functions(witness)) for witness in found.witnesses]


def _bounded_sums(sector: Sector, trees: list[Node], solver: Solver) -> list[Fraction]:
    heights = [bounds for tree in trees if (bounds := height(tree, sector))]
    scaled = tuple(_operation("*", tree, bounds.denominator) for tree, bounds in zip(trees, heights, strict=True))
    bound = max(int(sector.expected * bounds.denominator * bounds.size) for bounds in heights)
    sums = _integers(Question(sector, scaled, False), bound, solver)
    return [Fraction(int(value[0]), bounds.denominator) for value, bounds in zip(sums, heights, strict=True)]


def _bounded_factors(sector: Sector, name: str, denominator: int, solver: Solver) -> Factors:
    """The values are real, so their mean and variance bound the polynomial of their differences from the mean."""
    count, whole = sector.expected, _operation("*", Node("name", value=name), denominator)
    first, second = _bounded_sums(sector, [whole, Node("^", (whole,), 2)], solver)
    centre = round(first / count)
    bound = coefficient_bound(count, second - 2 * centre * first + count * centre**2)
    (centred,) = _integers(Question(sector, (_operation("-", whole, centre),), True), bound, solver)
    moved = [(factor(fmpz_poly([-centre, denominator])), power) for factor, power in centred.factor()[1]]
    return [(factor // factor.content(), power) for factor, power in moved]


def _operation(operation: str, tree: Node, number: int) -> Node:
    return Node(operation, (tree, Node("number", value=Fraction(number))))


def _integers(question: Question, bound: int, solver: Solver) -> list[fmpz_poly]:
    """The polynomials over ℤ that answer the question, given a bound on their coefficients."""
    known, sector = Remainders(), question.sector
    while (lacking := bound.bit_length() + 2 + _SPARE_BITS - known.modulus.bit_length()) > 0:
        for receipt in solver.residues(question, lacking):
            genuine(receipt, sector)
            if receipt.question != question or receipt.prime in known.primes:
                raise TypeError("these residues answer another question, or are known already")
            known.add(receipt.prime, receipt.rows)
    found = [known.integers(index) for index in range(len(question.trees))]
    if any(abs(value) > bound for polynomial in found for value in polynomial.coeffs()):
        raise IncompleteError(f"a result for {sector} exceeds its proved bound, which is a fault in bethecert")
    return found
