"""Numbers that stand beside a set, and are left out of it on the claim that they are its energy or its momentum."""

from collections import Counter
from collections.abc import Sequence
from math import remainder, tau

from bethecert.judging.cases import Case, Finding, Standard
from bethecert.judging.one_set import judge_all, solves
from bethecert.reading.root_sets import RootSet
from bethecert.reading.written_numbers import Real
from bethecert.results.vocabulary import ALL_KINDS

_FINEST = 1e-6
_COARSEST = 5.1e-4
"""A number must agree to its last digit, but to three decimals at least, and to six at most."""


def holds(item: RootSet, standard: Standard) -> bool:
    """The reader's test: whether the set is near a solution, whose energy or momentum each number beside it is."""
    if not solves(item, standard):
        return False
    finding = judge_all([Case(item, standard)])[0] if item.beside else None
    return finding is None or all(_meanings(number, finding) for number in item.beside)


def with_asides_shown(sets: Sequence[RootSet], findings: Sequence[Finding]) -> list[Finding]:
    """The findings, with no set accepted unless each number beside it is what its column is in most sets."""
    meanings = {
        index: [_meanings(number, finding) for number in item.beside]
        for index, (item, finding) in enumerate(zip(sets, findings, strict=True))
        if item.beside and finding.verdict in ALL_KINDS
    }
    votes: dict[int, Counter[str]] = {}
    for row in meanings.values():
        for column, names in enumerate(row):
            votes.setdefault(column, Counter()).update(names)
    shown = list(findings)
    for index, row in meanings.items():
        for column, names in enumerate(row):
            if not any(votes[column][name] == max(votes[column].values()) for name in names):
                name = next(iter(votes[column].most_common(1)), ("energy or momentum",))[0]
                hint = f"the roots are a solution, but a number beside them is not its {name}: name or remove it"
                shown[index] = Finding("not_judged", hint=hint)
    return shown


def _meanings(number: Real, finding: Finding) -> list[str]:
    """What the number may be of the finding's solution."""
    if finding.found is None or number.infinite or abs(number.value) > 10**9:
        return []
    solution, value = finding.found.solution, float(number.value)
    unit = 0 if number.place is None else 10.0 ** max(-9, min(0, number.place))
    reach = min(_COARSEST, max(unit, _FINEST * max(1, abs(value)), 100 * float(finding.distance or 0)))
    gaps = {} if solution.energy_text is None else {"energy": value - float(solution.energy_text)}
    if solution.momentum is not None:
        gaps["momentum"] = remainder(value - tau * solution.momentum / solution.length, tau)
        if number.value.denominator == 1 and abs(value) <= solution.length:
            gaps["momentum k"] = (value - solution.momentum) % solution.length
    return [name for name, gap in gaps.items() if abs(gap) <= reach]
