"""The options under which a set that is not accepted would be: another convention, or a chain that is easily confused
with the one given."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Context
from fractions import Fraction
from itertools import accumulate, product
from typing import Any

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.parameters import MAX_DIGITS, Parameter, parts, plus
from bethecert.algebra.errors import InputError, LimitError
from bethecert.judging.cases import Case, Finding, Standard
from bethecert.judging.claims import model_of
from bethecert.judging.one_set import judge_all, may_solve
from bethecert.judging.whole_file import examine
from bethecert.reading.root_sets import RootFile, RootSet
from bethecert.results.vocabulary import ALL_KINDS
from bethecert.running.run import Run

_MOST_SETS, _MOST_ROOTS = 200, 4000
_PROBES, _PROBED_ROOTS, _ALL_PROBED_ROOTS = 3, 100, 5000
_FIELD_FACTORS = (Fraction(1, 2), Fraction(2), Fraction(-1), Fraction(-1, 2), Fraction(-2))


def hints(file: RootFile, standard: Standard, findings: Sequence[Finding], run: Run) -> dict[int, str]:
    """A hint for the sets, by their places, that other options make accepted. The fewest changes come first.

    Another chain is tried on a few sets, and on the others only if it fits one of those.
    """
    failed = [
        index
        for index, finding in enumerate(findings)
        if finding.verdict in ("not_a_solution", "undecided") and finding.found is None
    ]
    left = _first({index: file.sets[index] for index in failed[:_MOST_SETS]}, _MOST_ROOTS)
    found: dict[int, str] = {}
    budget = _ALL_PROBED_ROOTS
    for options, other in _alternatives(file, standard):
        if not left or budget < 0:
            break
        if other.chain != standard.chain:
            probes = _first(dict(list(left.items())[:: -(-len(left) // _PROBES)]), _PROBED_ROOTS)
            budget -= sum(item.size for item in probes.values())
            if not _accepted(probes, other, run):
                continue
        for index in _accepted(left, other, run):
            found[index] = f"{options} fits these roots"
            del left[index]
    return found


def _first(sets: dict[int, RootSet], roots: int) -> dict[int, RootSet]:
    """The sets up to the one that brings them to so many roots."""
    before = accumulate((item.size for item in sets.values()), initial=0)
    return {index: item for (index, item), count in zip(sets.items(), before, strict=False) if count < roots}


def _accepted(sets: dict[int, RootSet], standard: Standard, run: Run) -> list[int]:
    """Those that `check` accepts. A sector is solved only to confirm that, since it takes long."""
    cases = {index: Case(item, standard) for index, item in sets.items() if may_solve(item, standard)}
    findings = dict(zip(cases, judge_all(list(cases.values())), strict=True))
    unsure = [index for index, finding in findings.items() if finding.verdict in ALL_KINDS and not finding.final]
    if unsure:
        findings.update(zip(unsure, examine([cases[index] for index in unsure], run, None).findings, strict=True))
    return [index for index, finding in findings.items() if finding.verdict in ALL_KINDS]


def _alternatives(file: RootFile, standard: Standard) -> Iterator[tuple[str, Standard]]:
    """Options, and the standard that they lead to. What the file states is not put in doubt."""
    chain = standard.chain
    choices: dict[str, Sequence[Any]] = {}
    if file.convention is None and all(item.coefficients is None for item in file.sets):
        choices["convention"] = [name for name in model_of(standard).conventions if name != standard.convention]
    if file.chain is None:
        choices |= {name: [-value] for name, value in (("delta", chain.delta), ("twist", chain.twist)) if value}
        if any(chain.fields):
            choices["fields"] = [",".join(_text(_times(h, by)) for h in chain.fields) for by in _FIELD_FACTORS]
    picks = product(*([None, *values] for values in choices.values()))
    changes = [{name: _text(pick) for name, pick in zip(choices, row, strict=True) if pick} for row in picks]
    given: dict[str, Any] = {"delta": chain.delta, "twist": chain.twist, "open": chain.open}
    given |= {"fields": chain.fields} if any(chain.fields) else {}
    for change in sorted(changes, key=lambda change: (len(change), "convention" not in change))[1:]:
        options = " ".join(f"--{name} {value}" for name, value in change.items())
        with suppress(InputError, LimitError):  # such a chain cannot be asked for
            other = standard._replace(convention=change.pop("convention", standard.convention))
            named: dict[str, Any] = given | change
            other = other._replace(chain=Chain(**named))
            model_of(other)
            yield options, other


def _times(value: Parameter, factor: Fraction) -> Parameter:
    return plus(Fraction(0), *(part * factor for part in parts(value)))


def _text(value: Parameter | str) -> str:
    """A fraction as a decimal, if it is one."""
    if isinstance(value, Fraction) and 10**MAX_DIGITS % value.denominator == 0:
        return f"{Context(prec=2 * MAX_DIGITS).divide(value.numerator, value.denominator):f}"
    return str(value)
