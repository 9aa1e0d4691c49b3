"""Solutions as a LaTeX document: a table, or paragraphs if the numbers are too long for one."""

import re
from collections.abc import Iterable, Iterator

from bethecert.algebra.chains.chain import mention
from bethecert.output.listing import Footnotes, Listing
from bethecert.results import Solution
from bethecert.results.latex import document, escaped
from bethecert.results.solutions import MARKS, complex_text, labels
from bethecert.results.vocabulary import QUANTUM_NUMBER

_TABLE_DIGITS, _SPINS_TABLE_DIGITS = 30, 20
_PER_ROW = 16
_UNIT = r"\,i"
_VARIABLES = {"lambda": r"\lambda", "2lambda": r"2\lambda", "ilambda": r"i\lambda", "momenta": "p", "phases": "e^{ip}"}
_PARAGRAPH = r">{\raggedright\arraybackslash}p{%s\linewidth}"


def latex_listing(listing: Listing) -> Iterator[str]:
    """The whole document."""
    return document(line + "\n" for line in _body(listing))


def _body(listing: Listing) -> Iterator[str]:
    chain, footnotes = listing.widest.chain, Footnotes()
    yield f"% bethecert solutions, {escaped(listing.summary()[0])}\n% convention {listing.convention}"
    yield from mention(chain, "% chain: {options}").splitlines()
    yield r"\raggedright"
    yield from (escaped(line) + "." + r"\par" * listing.every_sector for line in listing.summary())
    yield from listing.labels.latex_legend(chain)
    variable = _VARIABLES.get(listing.convention, r"\lambda" if chain.delta in (1, -1) else r"|\gamma|\lambda")
    layout = (
        _table if listing.digits <= (_SPINS_TABLE_DIGITS if listing.every_sector else _TABLE_DIGITS) else _paragraphs
    )
    yield from layout(listing, footnotes.numbered(listing.solutions), f"roots ${variable}$")
    yield from (rf"\par {escaped(line)}." for line in footnotes.lines())


def _table(listing: Listing, numbered: Iterable[tuple[int, Solution]], roots_heading: str) -> Iterator[str]:
    spin = "spin" if listing.widest.highest_weight else "$S^z$"
    spins = [f"${listing.labels.SECTOR[1]}$", spin, "mult."] * listing.every_sector
    names = ", ".join(listing.labels.LATEX_COLUMNS) or "quantum numbers"
    columns = "l" + "r" * (2 + len(spins)) + _PARAGRAPH % 0.13 + _PARAGRAPH % (0.43 if spins else 0.52)
    yield rf"\begin{{longtable}}{{{columns}}}"
    yield " & ".join(["no.", *spins, "$E$", "$k$", names, roots_heading]) + r" \\ \hline \endhead"
    below = []
    for number, solution in numbered:
        shown = labels(solution, listing.every_sector)
        energy = f"${_real(solution.energy_text)}$" if solution.energy_text else ""
        front = [f"{number}{MARKS[solution.kind]}", *list(shown.values())[: len(spins)], energy, shown["k"]]
        if len(tags := _tags(listing, solution, shown)) > _PER_ROW:
            below.append(rf"\par Quantum numbers of no. {number}: {', '.join(tags)}.")
            tags = ["see below"]
        front.append(", ".join(tags))
        # A row cannot break across pages, so a long list of roots goes on in rows of its own, as each level does.
        for level in listing.labels.levels(solution):
            roots = [f"${{{complex_text(pair, _real, _UNIT)}}}$" for pair in level]
            for start in range(0, max(1, len(roots)), _PER_ROW):
                yield " & ".join([*front, ", ".join(roots[start : start + _PER_ROW])]).lstrip() + r" \\"
                front = [""] * len(front)
    yield r"\end{longtable}"
    yield from below


def _paragraphs(listing: Listing, numbered: Iterable[tuple[int, Solution]], roots_heading: str) -> Iterator[str]:
    """Each root is a paragraph, which may break within its digits and across pages."""
    yield r"\newcommand{\solution}[1]{\par\bigskip\textbf{#1}\quad}"
    yield r"\newcommand{\betheroot}[1]{\par\hangindent=2em\quad$#1$\par}"
    for number, solution in numbered:
        shown = labels(solution, listing.every_sector)
        facts = [f"{name} = {value}" for name, value in list(shown.items())[: 3 * listing.every_sector]]
        facts += [f"$E={_breakable(solution.energy_text)}$"] if solution.energy_text else []
        facts += [] if solution.momentum is None else [f"$k={solution.momentum}$"]
        if tags := _tags(listing, solution, shown):
            facts += ["quantum numbers " * (not listing.labels.LATEX_COLUMNS) + ", ".join(tags)]
        yield rf"\solution{{{number}{MARKS[solution.kind]}}} {'; '.join([*facts, roots_heading])}:"
        for index, level in enumerate(listing.labels.levels(solution)):
            yield from [r"\medskip"] * bool(index)
            yield from (rf"\betheroot{{{complex_text(pair, _breakable, _UNIT)}}}" for pair in level)


def _tags(listing: Listing, solution: Solution, shown: dict[str, str]) -> list[str]:
    """The family's own columns, and the quantum numbers."""
    numbers = [
        f"${{{text.replace(':', '{:}')}}}$" if QUANTUM_NUMBER.fullmatch(text) else escaped(text)
        for text in solution.quantum_numbers or ()
    ]
    return [escaped(shown[heading].replace("_", " ")) for heading in listing.labels.LATEX_COLUMNS] + numbers


def _real(text: str) -> str:
    mantissa, _, exponent = text.partition("e")
    return mantissa.replace("inf", r"\infty") + (rf"\times10^{{{int(exponent)}}}" if exponent else "")


def _breakable(text: str) -> str:
    return re.sub(r"([0-9]{20})(?=[0-9])", r"\1\\allowbreak ", _real(text))
