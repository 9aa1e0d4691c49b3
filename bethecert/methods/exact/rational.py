"""All the solutions of a system over ℚ: guessed from their images modulo many primes, and checked by substitution."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.equations.systems import System, build_system
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.exact.lifting import Remainders, as_witness, height_estimate, residue_rows
from bethecert.algebra.exact.presentation import presentation
from bethecert.algebra.exact.prime_fields import Matrix, Unlucky
from bethecert.algebra.exact.univariate import Form, Shape, solve_modulo
from bethecert.gate.receipts import Represented
from bethecert.gate.witnesses import accept_representation
from bethecert.methods.exact.images import PRIME_ATTEMPTS, primes
from bethecert.running.run import Run
from bethecert.verify.checker.witness import Refuted

PARALLEL_SIZE = 350
"""The number of solutions from which a lift repays starting workers."""

_PATIENCE = 16
"""A lift is given up at this many times its `height_estimate`."""

Images = dict[Shape, Matrix]


class _Image(NamedTuple):
    """A task: the pieces modulo a prime. `forms` has the form of the last piece, once that is known."""

    name: str
    sector: Sector
    prime: int
    forms: list[Form] | None


class _Check(NamedTuple):
    """A task: the exact check of a guess."""

    name: str
    sector: Sector
    witnesses: list[Witness]


def represent(systems: Sequence[System], run: Run) -> dict[str, Represented]:
    """By name, the receipt for each system's witnesses, which hold each solution once. Raises IncompleteError."""
    lifts = {system.name: _Lift(system, primes(run.seed)) for system in sorted(systems, key=lambda each: -each.bezout)}
    parallel = sum(system.bezout for system in systems) > PARALLEL_SIZE
    while unchecked := [lift for lift in lifts.values() if not lift.checked]:
        # One stream of tasks, so that a system is checked while the next is lifted.
        tasks = (task for lift in unchecked for task in lift.tasks())
        for task, result in run.map(_work, tasks, "lifting to ℚ", parallel=parallel, speculative=True):
            lifts[task.name].take(task, result)
    return {name: lift.checked for name, lift in lifts.items() if lift.checked}


class _Lift:
    """The images of one system so far. An unlucky prime fails, or gives other shapes, and so never joins the rest."""

    def __init__(self, system: System, candidates: Iterator[int]) -> None:
        self.system, self.primes, self.failures = system, candidates, 0
        self.known: dict[tuple[Shape, ...], list[Remainders]] = {}
        self.lifted: dict[Remainders, Witness] = {}
        self.forms: list[Form] | None = None
        self.guess: list[Witness] = []
        self.checked: Represented | None = None

    def tasks(self) -> Iterator[_Image | _Check]:
        while not self.guess:
            prime = next(self.primes, None)
            if prime is None:
                raise self._failure("its numbers are too large for the primes")
            yield _Image(self.system.name, self.system.sector, prime, self.forms)
        yield _Check(self.system.name, self.system.sector, self.guess)

    def take(self, task: _Image | _Check, result: Images | Represented | str) -> None:
        if isinstance(result, str):
            self.failures, self.forms = self.failures + 1, None
            if self.failures > PRIME_ATTEMPTS + sum(len(group[0].primes) for group in self.known.values()):
                raise self._failure(result)
            if isinstance(task, _Check):
                self.known, self.lifted, self.guess = {}, {}, []
        elif isinstance(result, Represented):
            self.checked = result
        elif isinstance(task, _Image) and not self.guess:
            self._add(task.prime, result)

    def _add(self, prime: int, images: Images) -> None:
        group = self.known.setdefault(tuple(images), [Remainders() for _ in images])
        self.forms = [[*images][-1].form]
        for (shape, rows), remainders in zip(images.items(), group, strict=True):
            if remainders not in self.lifted:
                remainders.add(prime, rows)
                if fractions := remainders.fractions():
                    self.lifted[remainders] = as_witness(shape, fractions[1])
                elif remainders.modulus.bit_length() > _PATIENCE * height_estimate(self.system, self.system.bezout):
                    raise self._failure("its numbers keep growing")
        if all(remainders in self.lifted for remainders in group):
            self.guess = [self.lifted[remainders] for remainders in group]

    def _failure(self, cause: str) -> IncompleteError:
        return IncompleteError(f"the {self.system.name} system of {self.system.sector} did not lift to ℚ: {cause}")


def _work(task: _Image | _Check) -> Images | Represented | str:
    """The images, the receipt of a check, or why the task failed."""
    system = build_system(task.name, task.sector)
    try:
        if isinstance(task, _Check):
            return accept_representation(task.sector, task.name, task.witnesses)
        # Over ℚ, an unknown times g′ has far smaller coefficients than the unknown itself.
        return {
            piece.shape: residue_rows([piece.modulus, *piece.over(piece.modulus.derivative())], len(piece.modulus))
            for piece in solve_modulo(presentation(system), task.prime, task.forms)
        }
    except (Unlucky, Refuted) as error:
        return str(error)
