import importlib.util

import pytest

import bethecert


@pytest.mark.parametrize(
    ("arguments", "name", "signature"),
    [
        (("roots", 8, 4), "a.png", b"\x89PNG"),
        (("roots", 30, "--ground"), "a.svg", b"<?xml"),
        (("spectrum", 6), "a.pdf", b"%PDF"),
        (("singular", 8), "a.png", b"\x89PNG"),
        (("scaling", 8, "-j", 1), "a.png", b"\x89PNG"),
    ],
)
def test_each_picture_is_written(cli, tmp_path, arguments, name, signature):
    assert cli("plot", *arguments, "-o", tmp_path / name).status == 0
    assert (tmp_path / name).read_bytes().startswith(signature)


def test_pictures_hold_the_right_points(solved, fixtures):
    roots = bethecert.plot("roots", data=solved(8, 4)).axes[0]
    assert [len(points.get_offsets()) for points in roots.collections] == [4 * 18, 4 * 11, 4 * 3]
    share = bethecert.plot("singular", 8).axes[0].lines[0]
    assert share.get_xydata().tolist() == [[2, 0], [4, 0], [6, 4 / 9], [8, 18 / 32]]
    singlets = bethecert.plot("spectrum", 4).axes[0].collections[0]
    assert singlets.get_offsets().tolist() == [[0, -3], [1, -1], [2, -3]]
    assert len(bethecert.plot("singular", data=fixtures / "table-v1.json").axes[0].lines) == 3


def test_a_missing_matplotlib_is_named_with_its_install_command(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    outcome = cli("plot", "roots", 4, 2, "-o", tmp_path / "a.png")
    assert outcome.status == 2
    assert 'pip install ".[plot]"' in outcome.err
