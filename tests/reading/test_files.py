"""`check` on what real programs write, and on files of which it cannot use every row."""

import csv
import gzip
import io
import json
import pickle
import pprint
import random
import shutil
import subprocess
import sys
import zipfile

import h5py
import mpmath
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import sympy

import bethecert
from bethecert.reading import input_limits as sizes
from bethecert.reading.formats import binary

R, S, NO, FAILED = "regular", "physical_singular", "not_a_solution", "not_judged"

MISREAD = {
    "savetxt_complex.txt": (6, [R, R, R, R, S]),
    "savetxt_real32.txt": (32, [R]),
    "skipped_closed_form.txt": (6, [R, NO]),
    "skipped_nan.txt": (6, [R, FAILED]),
    "one_nan_row.txt": (6, [R, FAILED]),
    "one_long_row.txt": (6, [R, FAILED]),
    "pandas_index.csv": (8, [R, R, R]),
    "long_real.csv": (8, [R]),
    "momenta_header.csv": (6, [R], "--convention", "momenta"),
    "re_im_columns.txt": (6, [R]),
    "mpmath_column.txt": (6, [R]),
    "octave_columns.txt": (12, [R]),
    "json_pairs.json": (6, [R, R]),
    "closed_form.txt": (4, [R]),
    "latex_frac.tex": (6, [S]),
    "mathematica_exact_imag.m": (6, [NO]),
    "flint_balls.txt": (4, [R]),
    "notebook_thinspace.m": (6, [R]),
    "mathematica_rules.m": (6, [R]),
    "maple_set.txt": (6, [R]),
    "latex_header.tex": (6, [R]),
    "word_then_pairs.txt": (12, [R]),
    "phc_list.txt": (6, [R]),
    "roots.mat": (6, [R, R, R, R, S]),
    "latex-spanning.tex": (4, [R]),
    "cells-v73.mat": (6, [R, R, R]),
    "array-formula.xlsx": (6, [R, R]),
    "appended.npy": (6, [R, R, NO, NO]),
    "beside-a-matrix.mat": (6, [R] * 6 + [S, R, R]),
    "version4.mat": (6, [R] * 6 + [S, R, R]),
}


@pytest.mark.parametrize("name", MISREAD)
def test_files_that_were_misread(cli, data, name):
    length, verdicts, *options = MISREAD[name]
    outcome = cli("check", length, data / "misread" / name, "--format", "json", "-j", 1, *options)
    assert [result["verdict"] for result in json.loads(outcome.out)["results"]] == verdicts
    assert outcome.status == (1 if NO in verdicts else 3 if FAILED in verdicts else 0)


def test_files_that_need_advice(cli, data):
    assert "--convention 2lambda" in cli("check", 256, data / "misread/ground256_2lambda.txt", "-j", 1).out
    report = bethecert.check(12, data / "misread/complete_stray_row.txt", complete=True, physical=True, jobs=1)
    assert {solution.magnons for solution in report.missing} == {3}
    assert len(report.missing) == 153
    assert "needs --complete" in cli("check", 12, data / "misread/complete_stray_row.txt", "--physical").err


def printed(function):
    return lambda path, roots: path.write_text(str(function(roots)), "utf-8")


def parts(roots):
    return np.stack([roots.real, roots.imag], axis=-1)


def long_frame(roots):
    rows = [(at, index, z.real, z.imag) for at, row in enumerate(roots) for index, z in enumerate(row)]
    return pd.DataFrame(rows, columns=["state", "j", "real", "imag"])


def write_csv(path, roots):
    with path.open("w", newline="") as stream:
        csv.writer(stream).writerows(roots.tolist())


def write_hdf5(path, roots):
    with h5py.File(path, "w") as file:
        file["run/z"], file["run/energy"], file["N"] = roots, np.linspace(-3, -1, len(roots)), 8


WRITERS = {
    "savetxt.txt": np.savetxt,
    "savetxt.txt.gz": np.savetxt,
    "transposed.txt": lambda path, roots: np.savetxt(path, roots.T),
    "pairs.txt": lambda path, roots: np.savetxt(path, parts(roots).reshape(len(roots), -1)),
    "halves.txt": lambda path, roots: np.savetxt(path, np.hstack([roots.real, roots.imag])),
    "str.txt": printed(str),
    "repr.txt": printed(repr),
    "pprint.txt": printed(lambda roots: pprint.pformat(roots.tolist())),
    "tuples.txt": printed(lambda roots: [tuple(row) for row in roots]),
    "frame.csv": lambda path, roots: pd.DataFrame(roots).to_csv(path),
    "frame.json": lambda path, roots: pd.DataFrame(roots).to_json(path),
    "frame.xlsx": lambda path, roots: pd.DataFrame(roots).to_excel(path),
    "frame.txt": printed(lambda roots: pd.DataFrame(roots).to_string()),
    "long.csv": lambda path, roots: long_frame(roots).to_csv(path),
    "cells.csv": lambda path, roots: pd.DataFrame({"energy": -1.25, "roots": list(roots)}).to_csv(path),
    "mpmath.txt": printed(lambda roots: mpmath.matrix(roots.tolist())),
    "mpmath-list.txt": printed(lambda roots: mpmath.matrix(roots.tolist()).tolist()),
    "sympy.txt": printed(sympy.Matrix),
    "sympy.tex": printed(lambda roots: sympy.latex(sympy.Matrix(roots))),
    "sympy.m": printed(lambda roots: sympy.mathematica_code(sympy.Matrix(roots))),
    "pairs.json": printed(lambda roots: json.dumps(parts(roots).tolist())),
    "text.json": printed(lambda roots: json.dumps({"N": 8, "solutions": roots.tolist()}, default=str)),
    "plain.csv": write_csv,
    "roots.npy": np.save,
    "roots.npz": lambda path, roots: np.savez(path, re=roots.real, im=roots.imag, N=8),
    "roots.mat": lambda path, roots: scipy.io.savemat(path, {"z": roots, "N": 8}, do_compression=True),
    "roots.h5": write_hdf5,
}


@pytest.mark.parametrize("name", WRITERS)
def test_what_libraries_write_is_accepted_but_for_a_moved_root(solved, tmp_path, name):
    generator = random.Random(name)
    magnons = generator.choice([2, 3, 4])
    solutions = generator.sample(list(solved(8, magnons)), generator.randint(3, 6))
    roots, kinds = np.array([item.roots_array() for item in solutions]), [item.kind for item in solutions]
    roots = roots if roots.imag.any() else roots.real.copy()
    WRITERS[name](tmp_path / name, roots)
    assert bethecert.check(8, tmp_path / name, jobs=1).verdicts == kinds
    moved = generator.randrange(len(roots))
    roots[moved, generator.randrange(magnons)] += 0.05
    kinds[moved] = NO
    WRITERS[name](tmp_path / name, roots)
    assert bethecert.check(8, tmp_path / name, jobs=1).verdicts == kinds


TYPESET = [
    r"\multicolumn{2}{c}{$\pm 0.688191$}",
    r"\multicolumn{2}{|p{2.5cm}|}{\textbf{$\pm\num{0.688191}$}}",
    r"\multicolumn{1}{r}{-0.688191} & \multirow[t]{1}{2.5cm}[1pt]{0.688191}",
    r"$-0.688191$ & $\phantom{-}0.688191\hphantom{\frac{1}{2}}$",
    r"\rowcolor[gray]{0.925} \cellcolor{red!25}-0.688191 & \textcolor[rgb]{0.125,0.250,1}{0.688191}",
    r"{\small -0.688191} & {\color{blue!50}\fontsize{8}{9.5}\selectfont 0.688191}",
    r"\num[round-precision=3]{-6.88191e-1} & \tablenum[table-format=1.6]{0.688191}",
    r"\rule[-0.125cm]{0pt}{2.625ex}$-0{,}688191$ & \scalebox{0.875}{$\boldsymbol{0{,}688191}$}",
    r"\makebox[1.5cm][r]{\llap{$-$}0.688191}\footnote{See 1.234.} & \raisebox{0.5ex}{0.688191}\tnote{2}",
    r"-0.688191\hspace*{0.5em} & \kern-1.5pt 0.688191\textsuperscript{1}\cite{k1997}",
]


@pytest.mark.parametrize("header", ["", r"\multicolumn{2}{c}{roots} & $E$ \\", r"$\lambda_1$ & $\lambda_2$ & $E$ \\"])
def test_the_numbers_of_typesetting_are_no_roots(header):
    rules = [r"\cline{1-2}", r"\cmidrule[0.125pt](lr){1-2}", r"\addlinespace[0.375em]", r"\specialrule{.1em}{1pt}{1pt}"]
    rows = [
        row + " & -1.381966" * bool(header) + r" \\[0.5ex]" + f"\n{rules[at % 4]}" for at, row in enumerate(TYPESET)
    ]
    start = r"""\begin{table}[h]\renewcommand{\arraystretch}{1.125}\setlength{\tabcolsep}{4.5pt}
\caption{Roots for $N = 6$, which are
between 0.125 and 0.875}
\begin{tabularx}{0.875\textwidth}{S[table-format=-1.6]
  *{2}{>{\centering}p{1.125cm}}} \toprule[1.5pt]"""
    text = "\n".join([start, header, *rows, r"\end{tabularx}\end{table}"])
    report = bethecert.check(6, io.StringIO(text), jobs=1)
    assert report.verdicts == [R] * len(TYPESET)
    assert [result.line for result in report.results] == list(range(7, 7 + 2 * len(TYPESET), 2))
    moved = text.replace("88191", "78191")
    assert bethecert.check(6, io.StringIO(moved), jobs=1).verdicts == [NO] * len(TYPESET)


def test_a_cell_that_spans_rows_belongs_to_each():
    above = "\\multirow{2}{*}{0.688191} & -0.688191 \\\\\n & 0.866025 \\\\"
    below = "-0.688191 & \\\\\n0.866025 & \\multirow{-2}{*}{0.688191} \\\\"
    for text in (above, below):
        assert bethecert.check(6, io.StringIO(text), jobs=1).verdicts == [R, NO]


def test_arrays_and_frames(solved):
    roots, kinds = solved(6, 3).roots_array(), [solution.kind for solution in solved(6, 3)]
    named = pd.DataFrame(roots, columns=["u1", "u2", "u3"]).assign(energy=-1.5)
    frames = (pd.DataFrame(roots), named, long_frame(roots), long_frame(roots).set_index(["state", "j"]))
    for source in (*frames, parts(roots), roots.T, roots.astype(np.complex64), sympy.Matrix(roots), map(tuple, roots)):
        assert bethecert.check(6, source, jobs=1).verdicts == kinds
    for source in (roots[1], pd.Series(roots[1]), [dict(zip(sympy.symbols("x:3"), roots[1], strict=True))]):
        assert bethecert.check(6, source, jobs=1).verdicts == kinds[1:2]
    ragged = pd.DataFrame([[0.866025, None], [-0.688191, 0.688191], [None, None]])
    assert bethecert.check(6, ragged, jobs=1).verdicts == [R, R, FAILED]
    assert bethecert.check(4, [[sympy.sqrt(3) / 6, -sympy.sqrt(3) / 6], [0.3], [0.4]], jobs=1).verdicts[0] == R


def test_cells_structures_and_formulas(tmp_path):
    cells = np.array([np.array([0.866025]), np.array([[-0.688191], [0.688191]]), None], object)[:2]
    scipy.io.savemat(tmp_path / "cells.mat", {"out": {"N": 6, "sols": cells}})
    assert bethecert.check(6, tmp_path / "cells.mat", jobs=1).verdicts == [R, R]
    book = openpyxl.Workbook()
    book.active.append(["=SQRT(3)/2"])
    book.create_sheet().append([-0.688191, "=A1*-1"])
    book.save(tmp_path / "book.xlsx")
    report = bethecert.check(6, tmp_path / "book.xlsx", jobs=1)
    assert (report.verdicts, "'A1'" in report.results[1].hint) == ([R, FAILED], True)


def test_select_names_the_array(tmp_path):
    np.savez(tmp_path / "two.npz", first=[[-0.688191, 0.688191]], second=[[0.123456, 0.654321]])
    assert bethecert.check(6, tmp_path / "two.npz", jobs=1).verdicts == [R, NO]
    assert bethecert.check(6, tmp_path / "two.npz", select="second", jobs=1).verdicts == [NO]
    with pytest.raises(bethecert.InputError, match="--select"):
        bethecert.check(6, tmp_path / "two.npz", select="third")


@pytest.mark.skipif(not shutil.which("phc"), reason="PHCpack is not installed")
@pytest.mark.parametrize(("system", "eliminate"), [("wronskian", False), ("singular", False), ("singular", True)])
def test_what_phcpack_finds_for_our_exports(solved, tmp_path, system, eliminate):
    (tmp_path / "in").write_text(bethecert.ideal(6, 3, system=system, eliminate=eliminate).export("phc"))
    subprocess.run(["phc", "-b", "-0", "in", "out"], cwd=tmp_path, check=True, stdin=subprocess.DEVNULL, timeout=60)
    left_out = R if system == "singular" else "unphysical_singular"
    for name in ("in", "out"):
        report = bethecert.check(6, tmp_path / name, jobs=1)
        assert sorted(report.verdicts) == sorted(item.kind for item in solved(6, 3) if item.kind != left_out)
        assert not report.duplicates
    text = (tmp_path / "in").read_text()
    assert bethecert.check(6, io.StringIO(text[: text.rindex("== err")]), jobs=1).verdicts[-1] == FAILED


class Marker:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


def test_nothing_is_unpickled(tmp_path):
    objects = np.array([Marker(tmp_path / "opened")], object)
    np.save(tmp_path / "a.npy", objects)
    np.savez(tmp_path / "a.npz", roots=objects)
    (tmp_path / "a.pickle").write_bytes(pickle.dumps(objects))
    for name in ("a.npy", "a.npz", "a.pickle"):
        with pytest.raises(bethecert.InputError, match="pickled"):
            bethecert.check(6, tmp_path / name)
    assert not (tmp_path / "opened").exists()


@pytest.mark.parametrize("name", ["roots.npy", "roots.npz", "roots.mat", "roots.h5", "frame.xlsx", "savetxt.txt.gz"])
def test_binary_files_that_are_cut_short_or_too_large(monkeypatch, tmp_path, name):
    WRITERS[name](tmp_path / name, np.random.default_rng(0).random((40, 3)))
    with pytest.raises(bethecert.InputError, match="cannot be read"):
        bethecert.check(6, io.BytesIO((tmp_path / name).read_bytes()[:600]))
    monkeypatch.setattr(sizes, "MAX_NUMBERS", 100)
    with pytest.raises(bethecert.LimitError, match="limit is 100"):
        bethecert.check(6, tmp_path / name)


def test_sizes_are_tested_before_anything_is_unpacked(monkeypatch, tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("roots", (10**6, 10**6), float, chunks=(10, 10))
    with pytest.raises(bethecert.LimitError, match="1,000,000,000,00"):
        bethecert.check(6, tmp_path / "a.h5")
    monkeypatch.setattr(binary, "MAX_BYTES", 1000)
    with zipfile.ZipFile(tmp_path / "a.npz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.npy", bytes(2000))
    for source in (tmp_path / "a.npz", io.BytesIO(gzip.compress(bytes(2000)))):
        with pytest.raises(bethecert.LimitError, match="unpacks"):
            bethecert.check(6, source)


def test_a_missing_library_is_named(monkeypatch, data):
    monkeypatch.setitem(sys.modules, "scipy.io", None)
    with pytest.raises(bethecert.InputError, match=r'needs scipy: .* pip install ".\[files\]"'):
        bethecert.check(6, data / "misread/roots.mat")
