"""Krylov sequences in a quotient ring: the values ℓ(a·t^k) of a functional ℓ, for a linear form t."""

from collections.abc import Sequence

import numpy as np

from bethecert.algebra.exact.groebner import Quotient
from bethecert.algebra.exact.modular_kernels import iterate, kernel
from bethecert.algebra.exact.prime_fields import Matrix, Unlucky


class Krylov:
    """The map ℓ → ℓ(t·), with t the form, and the elements a, the `probes`, at which the results are read.

    A step costs the dense rows of the form's variables, of which the last variable has by far the fewest. With
    the mirror symmetry, a form and a functional of one parity each cost a quarter.
    """

    def __init__(self, ring: Quotient, form: Sequence[int], probes: Matrix) -> None:
        self.field, starts = ring.field, ring.staircase.starts
        blocks, moves = [], [np.zeros((0, 2), np.uint32)]
        rows: list[Matrix] = []
        data: list[Matrix] = []

        def add(source: int, target: int, weight: int, pairs: Matrix, targets: Matrix, table: Matrix) -> None:
            first_move, first_row, start = (sum(map(len, items)) for items in (moves, rows, data))
            nonzero = table != 0
            lengths = (table.shape[1] - nonzero[:, ::-1].argmax(axis=1)) * nonzero.any(axis=1)
            blocks.append(
                (source, target, weight, first_move, first_move + len(pairs), first_row, first_row + len(table))
            )
            moves.append(pairs.astype(np.uint32))
            rows.append(np.column_stack([targets, start + table.shape[1] * np.arange(len(table)), lengths]))
            data.append(table.astype(np.int32).ravel())

        weights = self.field.residues(form)
        if np.abs(weights).sum() * self.field.prime >= 2**62:
            raise Unlucky("the weights of the linear form are too large for this prime")
        for variable, weight in enumerate(map(int, weights)):
            for part, image, action, table in ring.blocks(variable) if weight else ():
                if table.shape[1]:
                    pairs = np.array([action.sources, action.targets]).T
                    add(image, part, weight, pairs, np.array(action.dense, np.int64), table)
        for part, size in enumerate(ring.staircase.sizes):
            if size:
                table = probes[:, starts[part] : starts[part + 1]]
                add(part, len(starts) - 1, 1, moves[0], np.arange(len(probes)), table)
        parts = np.array([*starts, starts[-1] + len(probes)])
        self._map = (parts, np.array(blocks), np.concatenate(moves), np.concatenate(rows), np.concatenate(data))

    def sequences(self, functional: Matrix, length: int) -> Matrix:
        """A row for each probe a: the integers ℓ(a·t^k) modulo p, for k below `length`."""
        return self._run(functional, np.zeros(length))[0].T % self.field.prime

    def project(self, functional: Matrix, coefficients: Sequence[int]) -> Matrix:
        """The functional ℓ(f(t)·), where f has these coefficients. It does not see the points where f(t) = 0."""
        return self._run(functional, self.field.residues(coefficients))[1].astype(np.float64)

    def _run(self, functional: Matrix, mix: Matrix) -> tuple[Matrix, Matrix]:
        field = self.field
        return kernel(iterate)(
            functional.astype(np.int32), *self._map, mix.astype(np.int64), field.prime, field.patience
        )
