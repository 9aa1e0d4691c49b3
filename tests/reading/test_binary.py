"""`check` on binary files: each array is read, or excluded by name, or reported, and no small file is much work."""

import gzip
import io
import random
import runpy
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse
from openpyxl.chart import BarChart

import bethecert
from bethecert.reading import input_limits as sizes

R, NO, FAILED = "regular", "not_a_solution", "not_judged"
HOSTILE = runpy.run_path(str(Path(__file__).parents[1] / "data/hostile_files.py"))
workbook, zipped, PAIR, CELLS = (HOSTILE[name] for name in ("workbook", "zipped", "PAIR", "CELLS"))
STRING = np.array([0.554592452256983 - 0.5124659144769435j, 0.554592452256983 + 0.5124659144769435j])


def check(content, **options):
    return bethecert.check(6, io.BytesIO(content), jobs=1, **options)


def saved(save, *arrays, **named):
    save(stream := io.BytesIO(), *arrays, **named)
    return stream.getvalue()


def hdf5(**members):
    with h5py.File(stream := io.BytesIO(), "w") as file:
        for name, value in members.items():
            file[name] = value
    return stream.getvalue()


def cells(*entries, shape=None):
    array = np.empty(len(entries), object)
    for at, entry in enumerate(entries):
        array[at] = entry
    return array.reshape(shape or (1, -1))


def structs(*rows):
    return np.array([[tuple(row.values()) for row in rows]], [(name, object) for name in rows[0]])


def version_73(variables):
    """As MATLAB lays them out."""

    def references(array):
        found = [write(store, str(next(numbers)), entry).ref for entry in array.T.flat]
        return np.array(found, h5py.ref_dtype).reshape(array.T.shape)

    def write(group, name, value):
        array = None if isinstance(value, dict | str) or scipy.sparse.issparse(value) else np.atleast_2d(value)
        if isinstance(value, str):
            item, kind = group.create_dataset(name, data=np.array([[ord(c)] for c in value], np.uint16)), "char"
        elif isinstance(value, dict):
            item, kind = group.create_group(name), "struct"
            for field, entry in value.items():
                write(item, field, entry)
        elif array is None:
            item, kind = group.create_group(name), "double"
            item.attrs["MATLAB_sparse"], item["data"] = value.shape[0], value.data
        elif not array.size:
            item, kind = group.create_dataset(name, data=np.array(array.shape, np.uint64)), "double"
            item.attrs["MATLAB_empty"] = np.uint8(1)
        elif array.dtype.names:
            item, kind = group.create_group(name), "struct"
            for field in array.dtype.names:
                item[field] = references(array[field])
        elif array.dtype.hasobject:
            item, kind = group.create_dataset(name, data=references(array)), "cell"
        else:
            kind = {"b": "logical"}.get(array.dtype.kind, "single" if array.dtype == np.float32 else "double")
            parts = np.rec.fromarrays([array.real, array.imag], names="real,imag")
            array = parts if np.iscomplexobj(array) else array.astype(np.uint8) if kind == "logical" else array
            item = group.create_dataset(name, data=array.T, compression="gzip")
        item.attrs["MATLAB_class"] = np.bytes_(kind)
        return item

    with h5py.File(stream := io.BytesIO(), "w", userblock_size=512) as file:
        store, numbers = file.create_group("#refs#"), iter(range(1000))
        for name, value in variables.items():
            write(file, name, value)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + stream.getvalue()[128:]


MATLAB = {
    "5": lambda variables: saved(scipy.io.savemat, variables),
    "7": lambda variables: saved(scipy.io.savemat, variables, do_compression=True),
    "7.3": version_73,
}
VARIABLES = {
    "cells": (cells(0.866025, PAIR, STRING[:, None], np.zeros((0, 3)), cells(PAIR, [0.3, 0.4])), [R] * 5 + [NO]),
    "states": (structs({"roots": PAIR, "energy": -1.5}, {"roots": STRING, "energy": -2.5}), [R, R]),
    "run": ({"title": "six sites", "roots": np.float32(PAIR)}, [R]),
    "table": (cells(*PAIR, 0.3, 0.4, shape=(2, 2)), [R, NO]),
    "words": (cells("-0.688191, 0.688191", "-0.162460, 0.162460"), [R, R]),
    "steps": ([0.25, 0.5], [NO]),
}


@pytest.fixture(scope="module", params=[*MATLAB, "octave.mat", "octave.txt", "octave.h5.gz"])
def workspace(request):
    if request.param not in MATLAB:
        return (Path(__file__).parents[1] / "data/octave" / request.param).read_bytes()
    others = {"N": 6.0, "flags": [True, False], "H": scipy.sparse.eye(3, format="csc")}
    return MATLAB[request.param]({name: value for name, (value, _) in VARIABLES.items()} | others)


def test_every_format_of_matlab_and_octave_gives_the_same_verdicts(workspace):
    for name, (_, verdicts) in VARIABLES.items():
        assert check(workspace, select=name).verdicts == verdicts, name
    assert check(workspace, select="roots").verdicts == [R, R, R]
    for name, cause in (("H", "'H' is a sparse matrix"), ("flags", "'flags' holds truth values")):
        report = check(workspace, select=["run", name])
        assert sorted(report.verdicts) == [FAILED, R]
        assert any(cause in (result.hint or "") for result in report.results)


@pytest.mark.parametrize("version", MATLAB)
def test_what_matlab_cannot_give_is_reported_in_its_place(version):
    sparse = scipy.sparse.eye(3, format="csc")
    assert check(MATLAB[version]({"sols": cells(PAIR, sparse, "no luck", STRING)})).verdicts == [R, FAILED, FAILED, R]
    assert check(MATLAB[version]({"first": PAIR, "second": sparse})).verdicts == [R, FAILED]
    assert check(MATLAB[version]({"roots": PAIR, "second": sparse})).verdicts == [R]


def test_version_4(data):
    variables = {"first": [PAIR, STRING], "title": "six sites", "second": scipy.sparse.eye(3, format="csc")}
    assert check(saved(scipy.io.savemat, variables, format="4")).verdicts == [R, R, FAILED]
    assert len(bethecert.check(6, data / "misread/beside-a-matrix.mat", select="roots", jobs=1).verdicts) == 9


@pytest.mark.parametrize(
    ("member", "cause"),
    [
        (h5py.SoftLink("/nothing"), "leads nowhere"),
        (h5py.SoftLink("/second"), "leads nowhere"),
        (h5py.SoftLink("/"), "holds it"),
        (h5py.ExternalLink("other.h5", "/roots"), "another file"),
        (h5py.SoftLink("/energy/roots"), "another file"),
        (h5py.Empty(float), "no value"),
        (np.void(b"\x80\x04 pickled"), "raw bytes"),
    ],
)
def test_what_hdf5_cannot_give_is_reported_unless_excluded(tmp_path, monkeypatch, member, cause):
    monkeypatch.chdir(tmp_path)
    Path("other.h5").write_bytes(hdf5(roots=[PAIR]))
    content = hdf5(first=PAIR, second=member, energy=h5py.ExternalLink("other.h5", "/"))
    report = check(content)
    assert (report.verdicts, cause in report.results[1].hint) == ([R, FAILED], True)
    assert check(content, select="first").verdicts == [R]


def test_links_attributes_and_ragged_arrays_of_hdf5():
    assert check(hdf5(**{"H/kept": [PAIR], "roots": h5py.SoftLink("H/./kept")})).verdicts == [R]
    assert check(hdf5(**{"#1": [PAIR], "#2": [[0.3, 0.4]]})).verdicts == [R, NO]
    assert check(hdf5(**{"a/b/z": [PAIR], "a/b/w": [[0.3, 0.4]]}), select="z").verdicts == [R]
    with h5py.File(stream := io.BytesIO(), "w") as file:
        ragged = file.create_dataset("first", (2,), h5py.vlen_dtype(float))
        ragged[0], ragged[1] = [0.866025], PAIR
        file.create_dataset("next", data=[PAIR], chunks=(1, 1), compression="gzip", shuffle=True, fletcher32=True)
        file.attrs["second"] = [0.3, 0.4]
    assert check(stream.getvalue()).verdicts == [R, R, R, NO]


def test_members_of_an_archive_and_appended_arrays():
    good = saved(np.save, [PAIR])
    assert check(good + saved(np.save, STRING) + saved(np.save, [[0.3, 0.4]])).verdicts == [R, R, NO]
    for member in (saved(np.save, np.array([None])), b"0.3 0.4", saved(np.save, [True]), saved(np.save, ["a"])):
        content = zipped({"first.npy": saved(np.save, PAIR), "second.npy": member})
        assert (check(content).verdicts, check(content, select="first").verdicts) == ([R, FAILED], [R])
    assert check(zipped({"roots.npy": good + good + b"more"})).verdicts == [R, R, FAILED]
    assert check(gzip.compress(gzip.compress(good))).verdicts == [R]


FILES = {
    "npy": saved(np.save, [PAIR]),
    "npz": saved(np.savez_compressed, roots=[PAIR]),
    "hdf5": hdf5(roots=[PAIR]),
    "xlsx": workbook(f"<row>{CELLS}</row>"),
    "gzip": gzip.compress(HOSTILE["ROW"], mtime=0),
    "4": saved(scipy.io.savemat, {"roots": PAIR}, format="4"),
    **{version: write({"roots": cells(PAIR)}) for version, write in MATLAB.items()},
}


@pytest.mark.parametrize("kind", FILES)
def test_nothing_after_the_data_is_lost_in_silence(kind):
    assert check(FILES[kind]).verdicts == [R]
    for more in (b"0.3 0.4\n", FILES[kind]):
        try:
            verdicts = check(FILES[kind] + more).verdicts
        except bethecert.InputError as error:
            assert "cannot be read" in str(error)
        else:
            assert verdicts == [R, FAILED] or (verdicts == [R, R] and more == FILES[kind])


@pytest.mark.parametrize("kind", ["npy", "npz", "xlsx", "4", "5", "7"])
def test_a_damaged_file_gives_a_verdict_or_a_clear_error(kind):
    generator, refused = random.Random(kind), 0
    for _ in range(40):
        content = bytearray(FILES[kind])
        content[generator.randrange(len(content))] = generator.randrange(256)
        try:
            assert check(bytes(content)).verdicts
        except bethecert.BethecertError:
            refused += 1
    assert refused


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("<c><f>SUM(A1:B1)</f></c>", "no stored value"),
        ('<c><f t="shared" si="0"/><v/></c>', "no stored value"),
        ('<c><f t="array" ref="A2:B3">Sheet2!A1:B2</f></c>', "no stored value"),
        ('<c><f t="dataTable" ref="A2:B3"/></c>', "no stored value"),
        ("<c><f>LOG(2)-2^2</f></c>", "no stored value"),
        ('<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', "#DIV/0!"),
        ('<c t="e"><v>#NAME?</v></c>', "#NAME?"),
        ('<c s="1"><v>45413</v></c>', "date"),
    ],
)
def test_cells_of_excel_that_hold_no_number(cell, cause):
    def text(word):
        return f'<c t="inlineStr"><is><t>{word}</t></is></c>'

    for rows in (
        [CELLS, cell],
        [CELLS, text("next state") + cell],
        [text("u1") + text("u2"), CELLS, CELLS[:23] + cell],
    ):
        report = check(workbook("".join(f"<row>{row}</row>" for row in rows)))
        assert (report.verdicts, cause in report.results[1].hint) == ([R, FAILED], True)
    beside = f"<row>{text('u1')}{text('u2')}{text('energy')}</row><row>{CELLS}{cell}</row>"
    assert check(workbook(beside)).verdicts == [R]


def test_stored_values_of_formulas():
    row = '<c><f t="shared" si="0"/><v>-0.688191</v></c><c t="str"><f>T(1)</f><v>0.688191</v></c>'
    padding = '<c t="str"><f>IF(1,"")</f><v></v></c>'
    shown_as_time = '<c s="1"><v>0.866025</v></c>'
    assert check(workbook(f"<row>{row}{padding}</row><row>{shown_as_time}</row>")).verdicts == [R, R]


def test_every_sheet_and_row_of_a_workbook_is_read():
    book = openpyxl.Workbook()
    book.active.append(PAIR)
    book.active.append(["state #2", 0.312345, 0.412345])
    book.create_chartsheet().add_chart(BarChart())
    hidden = book.create_sheet()
    hidden.sheet_state, hidden["B3"], hidden["C3"] = "hidden", 0.312345, 0.512345
    report = check(saved(book.save))
    assert (report.verdicts, [result.line for result in report.results]) == ([R, NO, NO], [1, 2, 7])


@pytest.mark.parametrize(
    "write", [*MATLAB.values(), lambda named: hdf5(**named), lambda named: saved(np.savez, **named)]
)
def test_an_array_that_is_not_read_does_not_count(monkeypatch, write):
    content = write({"roots": [PAIR], "H": np.ones((30, 30))})
    monkeypatch.setattr(sizes, "MAX_NUMBERS", 100)
    assert check(content).verdicts == check(content, select="roots").verdicts == [R]
    with pytest.raises(bethecert.LimitError, match="limit is 100"):
        check(content, select="H")


@pytest.mark.parametrize("name", HOSTILE["CASES"])
def test_small_files_that_ask_for_much_work(name):
    build, outcome = HOSTILE["CASES"][name]
    source = io.BytesIO(built) if isinstance(built := build(), bytes) else built
    if isinstance(outcome, list):
        assert bethecert.check(6, source, jobs=1).verdicts == outcome
    else:
        with pytest.raises(bethecert.BethecertError, match=outcome):
            bethecert.check(6, source, jobs=1)


def test_the_samples_that_ask_for_much_work(cli, data):
    for name, cause in (("far-cell.xlsx", "beyond Excel's last"), ("shared-groups.h5", "too much work")):
        assert cause in cli("check", 6, data / "misread" / name).err


def test_text_as_an_editor_leaves_it(data):
    text = (data / "octave/octave.txt").read_text().replace("\n", " \r\n")
    assert check(text.encode("utf-16"), select="cells,words").verdicts == [R] * 5 + [NO, R, R]
    assert check("－０．６８８１９１ ０．６８８１９１".encode()).verdicts == [R]


@pytest.mark.parametrize("version", MATLAB)
def test_lone_numbers_in_cells_are_separate_sets(version):
    assert check(MATLAB[version]({"roots": cells(0.866025, 0.312345)})).verdicts == [R, NO]
    assert check(MATLAB[version]({"roots": cells(0.866025, 0.288675, shape=(2, 1))})).verdicts == [R, R]
