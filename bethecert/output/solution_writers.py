"""Solutions as text, JSON, CSV, Mathematica and LaTeX, written one at a time."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TextIO

from bethecert.algebra.chains.chain import as_options, mention
from bethecert.algebra.chains.conventions import meaning
from bethecert.output.csv_lines import csv_line
from bethecert.output.latex_listing import latex_listing
from bethecert.output.listing import Footnotes, Listing
from bethecert.results import Pair, Solution, State
from bethecert.results.solutions import MARKS, complex_text, half_text, labels, riggings_text, roots_line
from bethecert.results.tables import padded, printable
from bethecert.results.vocabulary import QUANTUM_NUMBER, json_head

FORMATS_WITH_T = ("json", "mathematica")

_MEASURED = 2000
"""The columns of a text table are as wide as its first rows need."""
_LEGEND = re.compile(r"\s*(chain|convention)\b")
"""`check` heeds the lines that start so, and must not take a note for one."""


def write_solutions(stream: TextIO, listing: Listing, form: str) -> None:
    """The listing in one of FORMATS."""
    stream.writelines(_WRITERS[form](listing))


def _text(listing: Listing) -> Iterator[str]:
    first, *rest = listing.summary()
    rest = [f"note: {line}" if _LEGEND.match(line) else line for line in rest]
    yield from map(_comment, (f"bethecert solutions, {first}", *rest, *_legend(listing)))
    if isinstance(state := listing.sources[0], State):
        facts = labels(state) | {"quantum numbers": " ".join(state.quantum_numbers or ()) or "-"}
        yield from (_comment(f"{name}: {value}") for name, value in facts.items())
        yield _comment(f"note: {state.note}") if state.note else ""
        yield "[\n" + roots_line(state, ",\n") + "\n]\n"
        return
    footnotes = Footnotes()
    rows = (
        ({"no.": f"{number}{MARKS[each.kind]}"} | labels(each, listing.every_sector), roots_line(each))
        for number, each in footnotes.numbered(listing.solutions)
    )
    early = list(islice(rows, _MEASURED))
    headings = list(early[0][0]) if early else ["no."]
    total = sum(getattr(count, "distinct", 0) or getattr(count, "physical", 0) or 0 for count in listing.sources)
    least = {"no.": len(str(total)) + 2, "energy": listing.digits + 4, "k": len(str(listing.widest.length))}
    widths = [max(least.get(name, 0), len(name), *(len(row[name]) for row, _ in early)) for name in headings]
    left, span = range(len(widths)), sum(widths) + 2 * len(widths)
    yield f"# {padded(headings, widths, left):{span}}| roots\n"
    for row, roots in chain(early, rows):
        yield f"  {padded(list(row.values()), widths, left):{span - 1}} | {roots}\n"
    yield from map(_comment, footnotes.lines())


def _comment(text: str) -> str:
    return f"# {printable(text)}\n"


def _legend(listing: Listing) -> Iterator[str]:
    own = listing.widest.chain
    yield from mention(own, "chain: {options}").splitlines()
    yield f"convention {listing.convention}: the roots are {meaning(listing.convention, own)}"
    momentum = "" if own.open else "; momentum Σp = (2πk + Mφ)/N" if own.twist else "; momentum 2πk/N"
    kinds = sorted((kind for kind in listing.labels.KINDS if MARKS[kind]), key=MARKS.__getitem__)
    marks = (f"{MARKS[kind]} {kind.replace('_', ' ')}" for kind in kinds)
    yield f"energy of {own.hamiltonian}{momentum}; {', '.join(marks)}"


def _json(listing: Listing) -> Iterator[str]:
    source = listing.sources[0]
    if isinstance(source, State):
        yield json.dumps(source.to_dict()) + "\n"
        return
    head = source.to_dict() | {"format": "bethecert-solutions"}
    if listing.every_sector:
        head = json_head("bethecert-spectrum", source.chain) | {"length": source.length, "method": source.method}
        head |= {"status": listing.status, "sectors": [count.to_dict() for count in listing.sources]}
    head |= {"hamiltonian": source.chain.hamiltonian, "digits": listing.digits, "convention": listing.convention}
    head |= {"selection": listing.selection, "notes": listing.notes}
    yield json.dumps(head)[:-1] + ', "solutions": ['
    yield from _separated(json.dumps(solution.to_dict()) for solution in listing.solutions)
    yield "]}\n"


def _csv(listing: Listing) -> Iterator[str]:
    widest, own = listing.widest, listing.labels
    sector, hamiltonian, spins = own.SECTOR[0], widest.chain.hamiltonian, listing.every_sector
    statuses = {getattr(source, sector): source.status for source in listing.sources}
    parameters = [value_of(widest.chain) for value_of in own.CHAIN_COLUMNS.values()]
    names = ["length", sector, "status", "kind", "tableau", "hamiltonian", "energy", "momentum"]
    names += ["rigged_configuration", "string_deviation", "quantum_numbers"]
    names += ["spin" if widest.highest_weight else "sz", "multiplicity"] * spins
    parts = [f"{part}{index + 1}" for index in range(widest.magnons) for part in ("re", "im")]
    yield csv_line([*names, *own.CHAIN_COLUMNS, *own.FIELDS, "convention", *parts])
    for each in listing.solutions:
        which = getattr(each, sector)
        row: list[object] = [each.length, which, statuses.get(which), each.kind, each.tableau, hamiltonian]
        row += [each.energy_text, each.momentum, riggings_text(each), each.string_deviation_text]
        row += [" ".join(each.quantum_numbers or ())]
        row += [half_text(each.sz), each.multiplicity] if spins else []
        row += [*parameters, *(getattr(each, name) for name in own.FIELDS)]
        row += [each.convention, *(part for root in each.roots_text for part in root)]
        yield csv_line(row + [None] * 2 * (widest.magnons - each.magnons))


def _mathematica(listing: Listing) -> Iterator[str]:
    widest, own = listing.widest, listing.labels
    sector = own.SECTOR[0]

    def real(text: str, digits: int = listing.digits) -> str:
        if text.endswith("inf"):
            return text.replace("inf", "Infinity")
        mantissa, _, exponent = text.partition("e")
        return "0" if text == "0" else f"{mantissa}`{digits}" + (f"*^{int(exponent)}" if exponent else "")

    def numbers(pairs: Sequence[Pair]) -> str:
        return "{" + ", ".join(complex_text(pair, real, "*I") for pair in pairs) + "}"

    def association(solution: Solution) -> str:
        energy, deviation, tags = solution.energy_text, solution.string_deviation_text, solution.quantum_numbers
        fields = {"Kind": _plain(solution.kind)}
        if listing.every_sector:
            fields[_key(sector)] = _plain(getattr(solution, sector))
            fields["Spin" if widest.highest_weight else "Sz"] = str(solution.sz)
            fields["Multiplicity"] = str(solution.multiplicity)
        fields |= {_key(name): _plain(getattr(solution, name)) for name in own.FIELDS}
        fields |= {
            "Tableau": _plain(solution.tableau),
            "Energy": real(energy) if energy else "None",
            "Momentum": _plain(solution.momentum),
            "RiggedConfiguration": _plain(solution.rigged_configuration),
            "QuantumNumbers": "None" if tags is None else "{" + ", ".join(map(_string_label, tags)) + "}",
            "StringDeviation": real(deviation, 3) if deviation else "None",
            "Roots": numbers(solution.roots_text),
            "Q": numbers(solution.q_text),
            "T": numbers(solution.t_text),
        }
        return "<|" + ", ".join(f'"{name}" -> {value}' for name, value in fields.items()) + "|>"

    sectors = [getattr(source, sector) for source in listing.sources]
    head: dict[str, object] = {"Length": widest.length, _key(sector): sectors if listing.every_sector else sectors[0]}
    head |= {"Status": listing.status, "Method": listing.sources[0].method}
    head |= {"Chain": options} if (options := as_options(widest.chain)) else {}
    head |= {"Convention": listing.convention, "Hamiltonian": widest.chain.hamiltonian, "Summary": listing.summary()}
    variable = widest.model.variable
    yield f"(* bethecert solutions. Load with Get. Q and T list coefficients in {variable}, constant term first. *)\n"
    yield ("<|" + "".join(f'"{name}" -> {_plain(value)},\n' for name, value in head.items()) + '"Solutions" -> {')
    yield from _separated(map(association, listing.solutions))
    yield "}|>\n"


def _key(name: str) -> str:
    return name.title().replace("_", "")


def _string_label(tag: str) -> str:
    """A quantum number as {length, I}."""
    match = QUANTUM_NUMBER.fullmatch(tag)
    return f"{{{match[1] or 1}, {match[2]}}}" if match else _plain(tag)


def _plain(value: object) -> str:
    """Text, whole numbers and lists of them, for Mathematica."""
    if isinstance(value, list | tuple):
        return "{" + ", ".join(map(_plain, value)) + "}"
    if isinstance(value, str):
        # Among what does not print are the private characters that make a notebook evaluate boxes within a string.
        quoted = json.dumps("\n".join(map(printable, value.split("\n"))), ensure_ascii=False)
        return "".join(letter if letter.isascii() else f"\\|{ord(letter):06x}" for letter in quoted)
    return str(value)


def _separated(items: Iterable[str]) -> Iterator[str]:
    for index, item in enumerate(items):
        yield (",\n" if index else "\n") + item
    yield "\n"


_WRITERS = {"text": _text, "json": _json, "csv": _csv, "mathematica": _mathematica, "latex": latex_listing}
FORMATS = tuple(_WRITERS)
