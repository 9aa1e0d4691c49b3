from functools import cache

import pytest

from bethecert.algebra.chains.sector import Sector
from bethecert.methods.homotopy.survey import Survey
from bethecert.running.run import Run


@pytest.fixture(scope="session")
def surveyed():
    """(system name, N, M) -> its ordinary boxes and the gate's conclusion."""

    @cache
    def survey(name, length, magnons):
        with Run(jobs=1) as run:
            sector = Sector(length, magnons)
            found = Survey([sector], run, keep_boxes=True).conclusions[sector]
            return next(found.ordinary(name))[1], found

    return survey
