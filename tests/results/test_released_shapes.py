"""The columns of every table and the fields of every result, on which other people's programs rely."""

import csv
import json
import pickle
import re
from dataclasses import asdict, fields, is_dataclass, replace

import pytest

import bethecert
from bethecert import Chain
from bethecert.results.checks import Judgement
from bethecert.results.comparisons import Disagreement, SectorComparison
from bethecert.results.timings import Timing, benchmark_text

CHAINS = {
    "paper": Chain(),
    "xxz": Chain("0.3"),
    "degenerate": Chain(0),
    "twisted": Chain("0.3", "0.7"),
    "open": Chain(open=True),
    "fields": Chain("0.3", fields=("0.1", "0.2")),
}
COUNTS = "N,M,distinct,singular,physical singular,physical,expected,status"
COUNTS_CSV = "length,magnons,distinct,singular,physical_singular,physical,expected,status,method"
FIRST_CSV = "length,magnons,status,kind,tableau,hamiltonian,energy,momentum,rigged_configuration,string_deviation"
SOLUTION = (
    "length kind digits convention tableau momentum energy_text roots_text q_text t_text string_deviation_text "
    "kind_status note inner_q"
)
FIELDS = {
    bethecert.Count: "length magnons method status distinct singular physical_singular physical expected reason "
    "details provenance",
    bethecert.Solution: SOLUTION,
    bethecert.State: f"{SOLUTION} status method quantum_numbers provenance",
    bethecert.SolutionSet: "counts solutions selection notes",
    bethecert.Spectrum: "counts solutions selection notes",
    bethecert.CheckReport: "length convention complete results duplicates missing notes physical completed",
    Judgement: "index line label magnons verdict solution distance correct_digits hint infinite_roots",
    bethecert.Comparison: "sectors paired seconds",
    SectorComparison: "length magnons counts seconds skipped disagreements",
    Disagreement: "message solutions",
    bethecert.Verification: "length magnons counts failure",
    bethecert.Eliminant: "length magnons variable factors",
    bethecert.Ideal: "length magnons system unknowns weights dimension equations variable",
    bethecert.Benchmark: "jobs timings absent",
    Timing: "solver length magnons status solutions found seconds peak_megabytes paths_per_second proof_seconds "
    "precision_shares cores counterpart counterpart_seconds",
    Chain: "delta twist open fields",
}
TIMING = Timing(
    solver="phc", length=4, magnons=2, status="done", solutions=3, found=3, seconds=1.0, peak_megabytes=1,
    cores=1, counterpart="homotopy", counterpart_seconds=1.0,
)  # fmt: skip


def text_columns(text, start):
    line = next(line for line in text.splitlines() if line.lstrip().startswith(start))
    return ",".join(re.split(r" {2,}", line.strip("# ").replace("| ", " ")))


def html_columns(result):
    return ",".join(re.findall("<th>(.*?)</th>", result._repr_html_()))


@pytest.fixture
def written(tmp_path):
    def write(result, form):
        bethecert.save(result, tmp_path / "out", format=form)
        return (tmp_path / "out").read_text()

    return write


@pytest.mark.parametrize("name", CHAINS)
def test_the_columns_of_counts(written, solved, name):
    table = list(solved(4, chain=CHAINS[name]).counts[1:3])
    more = "" if name == "paper" else ",delta,twist,open,h1,hN,hamiltonian,reason"
    for result in (table, table[0]):
        assert text_columns(written(result, "text"), "N ") == COUNTS
        assert written(result, "csv").splitlines()[0] == COUNTS_CSV + more
    assert r"$N$ & $M=1$ & $M=2$ \\ \hline" in written(table, "latex").splitlines()
    assert html_columns(table[0]) == f"{COUNTS},method,"


@pytest.mark.parametrize("every", [False, True])
@pytest.mark.parametrize("name", CHAINS)
def test_the_columns_of_solutions(written, solved, name, every):
    spectrum, paper, su2 = solved(4, chain=CHAINS[name]), name == "paper", name in ("paper", "open")
    result = spectrum if every else spectrum.sectors[2]
    spins = f"M,{'spin' if su2 else 'Sz'},multiplicity," * every
    labels = "tableau,strings:riggings,quantum numbers,deviation" if paper else "kind"
    assert text_columns(written(result, "text"), "# no.") == f"no.,{spins}energy,k,{labels},roots"
    assert html_columns(result) == f"no.,{spins}energy,k,{labels},roots (lambda)"

    spins = f"{'spin' if su2 else 'sz'},multiplicity," * every
    chain = "" if paper else "delta,twist,open,h1,hN,kind_status,note,"
    roots = "re1,im1,re2,im2" + ",re3,im3,re4,im4" * (every and name in ("twisted", "fields"))
    header, *rows = written(result, "csv").splitlines()
    assert header == f"{FIRST_CSV},quantum_numbers,{spins}{chain}convention,{roots}"
    assert {len(row) for row in csv.reader(rows)} == {header.count(",") + 1}

    spins = f"$M$ & {'spin' if su2 else '$S^z$'} & mult. & " * every
    heading = rf"no. & {spins}$E$ & $k$ & {'quantum numbers' if paper else 'kind'} & roots $\lambda$ \\ \hline \endhead"
    assert heading in written(result, "latex").splitlines()


@pytest.mark.parametrize("name", ["paper", "xxz", "open"])
def test_a_state_has_the_columns_of_its_sector(written, solved, name):
    state, sector = bethecert.state(4, ground=True, chain=CHAINS[name]), solved(4, chain=CHAINS[name]).sectors[2]
    assert written(state, "csv").splitlines()[0] == written(sector, "csv").splitlines()[0]


def test_the_columns_of_reports(cli, tmp_path):
    (tmp_path / "roots.txt").write_text("0.5\n")
    checked = cli("check", 4, tmp_path / "roots.txt", "--jobs", 1).out
    assert text_columns(checked, "set") == "set,line,verdict,correct digits,energy,k,refined roots"
    compare = ("compare", 4, 2, "--methods", "exact,tq", "--jobs", 1)
    compared = "N,M,method,distinct,singular,physical singular,physical,status,seconds"
    assert text_columns(cli(*compare).out, "N ") == compared
    assert text_columns(cli(*compare, "--counts").out, "N ") == "N,M,exact,status,tq,status"
    assert text_columns(cli("count", 4, 2, "--method", "tq", "--jobs", 1).out, "points") == "points,multiplicity"
    timings, _, matches = benchmark_text(bethecert.Benchmark(jobs=1, timings=(TIMING,), absent={})).partition(
        "same cores"
    )
    assert text_columns(timings, "N ") == "N,M,solver,status,found,of,seconds,paths/s,proof s,peak MB,share by bits"
    assert text_columns(matches, "N ") == "N,M,peer,cores,its seconds,our counterpart,our seconds,ratio"


def test_check_reads_both_released_forms_of_csv(written, solved, fixtures, tmp_path):
    solutions, first = solved(6, 3), fixtures / "solutions-v1.csv"
    assert first.read_text().startswith(f"{FIRST_CSV},convention,re1,")
    (tmp_path / "second.csv").write_text(written(solutions, "csv"))
    for path in (first, tmp_path / "second.csv"):
        report = bethecert.check(6, path, jobs=1)
        assert [(r.verdict, r.solution.roots_text) for r in report.results] == [
            (solution.kind, solution.roots_text) for solution in solutions
        ]


def test_the_fields_of_every_class():
    assert {kind: " ".join(field.name for field in fields(kind)) for kind in FIELDS} == FIELDS
    assert set(filter(is_dataclass, (getattr(bethecert, name) for name in bethecert.__all__))) <= FIELDS.keys()
    assert bethecert.Comparison((), CHAINS["xxz"], False).chain == CHAINS["xxz"]


@pytest.mark.parametrize("name", ["paper", "xxz", "open"])
def test_every_result_is_plain_as_a_dict_and_keeps_its_chain(solved, tmp_path, name):
    chain, spectrum = CHAINS[name], solved(4, chain=CHAINS[name])
    options = {"chain": chain, "jobs": 1}
    with_chain = [
        bethecert.certify(4, 2, tmp_path / "proof.json", **options),
        bethecert.verify(tmp_path / "proof.json", jobs=1),
        spectrum[1],
        bethecert.state(4, ground=True, chain=chain),
        bethecert.check(4, [spectrum.sectors[2][0].roots_array(), [1, 2]], complete=True, **options),
        bethecert.compare(4, 2, methods="homotopy,exact", **options),
        bethecert.eliminant(4, 2, **options),
        bethecert.ideal(4, 2, chain=chain),
        bethecert.Benchmark(jobs=1, timings=(TIMING,), absent={}, chain=chain),
    ]
    for result in [*with_chain, spectrum, spectrum.sectors[2]]:
        assert " ".join(json.loads(json.dumps(asdict(result)))) == FIELDS[type(result)]
    for result in with_chain:
        assert replace(result).chain == pickle.loads(pickle.dumps(result)).chain == chain
        assert replace(result, chain=Chain(5)) != result == replace(result)
        assert ("chain=Chain(" in repr(result)) == (name != "paper")
