"""A chunk of a run folder whose checksum is right, but whose content does not fit, is tracked again."""

import pytest

import bethecert
from bethecert.algebra.chains.sector import Sector
from bethecert.running.folder import RunFolder

SECTOR = Sector(6, 3)


@pytest.mark.parametrize(
    "change",
    [
        lambda labels, points: {SECTOR: (labels[1:], points)},
        lambda labels, points: {SECTOR: (labels, points[:, 1:])},
        lambda labels, points: {SECTOR: (labels, points[..., 0])},
        lambda labels, points: {Sector(6, 2): (labels, points)},
    ],
)
def test_ends_that_do_not_fit_are_tracked_again(tmp_path, change):
    expected = bethecert.count(6, 3, run_dir=tmp_path, jobs=1)
    (name,) = (file.stem for file in tmp_path.glob("wronskian-*.chunk"))
    with RunFolder(tmp_path, [SECTOR], False, 0, 1) as folder:
        labels, points = folder.read(name, pytest.fail)[SECTOR]
        folder.write(name, change(labels, points))
    found = bethecert.count(6, 3, run_dir=tmp_path, jobs=1)
    assert (found.status, found.numbers) == ("proved", expected.numbers)
    assert folder.read(name, pytest.fail)[SECTOR][1].shape == points.shape
