from functools import cache

import pytest

from bethecert.algebra.chains.sector import Sector
from bethecert.methods.homotopy.survey import Survey
from bethecert.running.run import Run


@pytest.fixture(scope="session")
def surveyed():
    """(system name, N, M) -> its ordinary boxes and its ledger."""

    @cache
    def survey(name, length, magnons):
        with Run(jobs=1) as run:
            sector = Sector(length, magnons)
            done = Survey([sector], run, keep_boxes=True)
            return next(done.ordinary_boxes(name, sector))[1], done.ledgers[name, sector]

    return survey
