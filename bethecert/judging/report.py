"""From a file's sets to the report of `check`."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from bethecert.judging.asides import with_asides_shown
from bethecert.judging.cases import Case, Finding, Standard
from bethecert.judging.claims import given_digits
from bethecert.judging.hints import hints
from bethecert.judging.whole_file import Search, duplicates, examine
from bethecert.reading.root_sets import RootFile, RootSet
from bethecert.results.checks import CheckReport, Judgement
from bethecert.results.solutions import MARKS
from bethecert.running.run import Run


def judge_file(
    file: RootFile,
    standard: Standard,
    run: Run,
    *,
    complete: bool = False,
    physical: bool = False,
    no_limit: bool = False,
) -> CheckReport:
    """The report. `complete` lists the solutions that the file lacks, or with `physical` the physical ones."""
    cases = [Case(item, standard) for item in file.sets]
    findings, searched, missing = examine(cases, run, Search(bool(physical), no_limit) if complete else None)
    for index, hint in hints(file, standard, findings, run).items():
        findings[index] = findings[index]._replace(hint=hint)
    findings = with_asides_shown(file.sets, findings)
    unproved = [
        f"the list for M = {each.magnons} is {each.status}: {each.reason}"
        for each in searched
        if each.status != "proved"
    ]
    return CheckReport(
        length=standard.length,
        chain=standard.chain,
        convention=standard.convention,
        complete=bool(complete),
        physical=bool(complete and physical),
        completed=tuple(counts.magnons for counts in searched),
        results=tuple(map(_judgement, range(1, len(cases) + 1), file.sets, findings)),
        duplicates=duplicates(findings),
        missing=tuple(missing),
        notes=(*sorted(file.notes), *_mislabelled(file.sets, findings), *unproved),
    )


def _judgement(index: int, item: RootSet, finding: Finding) -> Judgement:
    correct = None
    if finding.found is not None and finding.distance is not None:
        # The decimal places to which every root agrees, but no more than the digits that were given.
        gap, digits = Decimal(finding.distance), finding.found.solution.digits
        correct = max(0, min(given_digits(item) or digits, -(2 * gap).adjusted() - 1)) if gap else digits
    return Judgement(
        index=index,
        line=item.line,
        label=item.label,
        magnons=item.size,
        infinite_roots=finding.infinite_roots,
        verdict=finding.verdict,
        solution=finding.found.solution if finding.found else None,
        distance=finding.distance,
        correct_digits=correct,
        hint=finding.hint,
    )


def _mislabelled(sets: Sequence[RootSet], findings: Sequence[Finding]) -> Iterator[str]:
    """In a file that uses the paper's stars, each set whose stars are not those of its solution."""
    stars = [(item.label or "").count("*") for item in sets]
    for index, (marked, finding) in enumerate(zip(stars, findings, strict=True) if any(stars) else (), 1):
        kind = finding.found.solution.kind if finding.found else None
        if kind and marked != len(MARKS[kind]):
            yield f"set {index} is {kind}, so its label should have {MARKS[kind] or 'no star'}"
