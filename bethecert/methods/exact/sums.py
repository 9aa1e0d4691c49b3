"""The evidence that the gate asks for, when it takes a sum or an eliminant."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from itertools import islice
from typing import Any

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.errors import IncompleteError, InputError
from bethecert.algebra.exact.prime_fields import PRIME_BITS, Unlucky
from bethecert.gate.ledger import Conclusion
from bethecert.gate.receipts import Represented
from bethecert.gate.sums import SYSTEM, Question, Residues, answer_modulo
from bethecert.methods.exact import attempt_with_seed, conclude
from bethecert.methods.exact.images import PRIME_ATTEMPTS, image, primes
from bethecert.methods.exact.rational import represent
from bethecert.running.progress import progress_bar
from bethecert.running.run import Run
from bethecert.verify.checker.witness import Refuted

_PARALLEL_WORK = 10_000
"""The number of states times the number of primes that repays starting workers."""


class ExactSolver:
    """The gate's `Solver`, by elimination."""

    def __init__(self, sector: Sector, run: Run) -> None:
        self.sector, self.run = sector, run
        self._question: Question | None = None

    def census(self) -> Conclusion:
        """The count of the physical solutions."""
        return conclude(self.sector, True, [attempt_with_seed((SYSTEM, self.sector, self.run.seed))])

    def representation(self) -> Represented:
        """The solutions over ℚ."""
        return represent([build_system(SYSTEM, self.sector)], self.run)[SYSTEM]

    def residues(self, question: Question, bits: int) -> Iterator[Residues]:
        """Answers modulo the next primes. It gives up once far more of those have failed than worked."""
        if question is not self._question:
            self._question, self._unused, self._credit = question, primes(self.run.seed), PRIME_ATTEMPTS
        wanted = -(-bits // PRIME_BITS)
        tasks = [(question, prime) for prime in islice(self._unused, wanted)]
        if len(tasks) < wanted:
            raise IncompleteError("the answer's numbers are too large for the primes")
        parallel = wanted * self.sector.expected > _PARALLEL_WORK
        for _, result in self.run.map(_residues, tasks, "solving modulo primes", total=wanted, parallel=parallel):
            self._credit += -1 if isinstance(result, str) else 1
            if isinstance(result, Residues):
                yield result
            elif self._credit < 0:
                raise IncompleteError(f"too many primes failed for {self.sector}; with the last, {result}")

    def working(self, label: str) -> AbstractContextManager[Any]:
        """A progress bar with no end."""
        return progress_bar(label, None, self.run.progress)


def _residues(task: tuple[Question, int]) -> Residues | str:
    """The receipt, or why the prime failed."""
    question, prime = task
    try:
        return answer_modulo(question, image(build_system(SYSTEM, question.sector), prime))
    except (Unlucky, Refuted, InputError, ZeroDivisionError) as error:  # the last two if the prime divides a constant
        return str(error)
