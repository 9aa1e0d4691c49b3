"""Our own JSON, back as results. Every version that was ever released must stay readable here.

A field is either kept, and then checked for its form and range, or follows from others, and then must agree with them.
Keys that are not known are passed over, since a later release may add some.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from math import comb
from typing import Any, get_args

from bethecert.algebra.chains.chain import HEISENBERG, Chain, chain_from_json
from bethecert.algebra.chains.conventions import CONVENTIONS, POLES
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import InputError
from bethecert.algebra.family import family_of
from bethecert.algebra.labels.tableau import tableau_sector
from bethecert.reading.stored.field_forms import Decimals, Fields, Null, agree, choice, fault, get, record, texts, whole
from bethecert.results import ALL_KINDS, Count, CountTable, Solution, SolutionSet, Spectrum, State, Status
from bethecert.results.counts import printed
from bethecert.results.solution_sets import weakest
from bethecert.results.vocabulary import CHAIN_VERSION, FORMAT_VERSION, QUANTUM_NUMBER

_SECTOR_SITES, _SECTOR_ROOTS = 100_000, 128
"""No option lets a method count a sector past these, or find a state with strings and more roots."""
_STATE_SITES, _STATE_ROOTS = 10**7, 20_000
_DIGITS = 20_000

_STATUSES = get_args(Status)
_TALLY = {"ordinary": int, "physical": int, "dropped": int, "undecided": int, "by": str}
_DETAILS = {
    "wronskian": _TALLY,
    "singular": _TALLY,
    "dimension": int,
    "multiplicity": {...: {...: int}},
    "paths": {...: int},
    "moved": str,
    "eta": str,
}
_OPTIONAL: dict[str, Callable[[Fields, str], Any]] = {
    "kind_status": lambda fields, name: choice(fields, name, _STATUSES),
    "note": lambda fields, name: get(fields, name, str, Null),
}
_AS_STORED = {"roots", "q", "t"}


def from_json(content: Any) -> Count | list[Count] | SolutionSet | Spectrum | State:
    """The result that `content` holds. Raises InputError if it holds none."""
    if isinstance(content, list):
        return CountTable(_count(_versioned(row, "bethecert-count")) for row in content)
    fields = _versioned(content, "bethecert-count", "bethecert-solutions", "bethecert-spectrum", "bethecert-state")
    if fields["format"] == "bethecert-count":
        return _count(fields)
    if fields["format"] == "bethecert-state":
        return _state(fields)
    if fields["format"] == "bethecert-solutions":
        count = _count(fields)
        return SolutionSet(counts=count, **_listed(fields, [count]))
    chain = _chain(fields)
    counts = tuple(_count(_versioned(row, "bethecert-count")) for row in get(fields, "sectors", list))
    one_chain = len({count.length for count in counts}) == 1 and all(count.chain == chain for count in counts)
    if not one_chain or any(low.magnons >= high.magnons for low, high in pairwise(counts)):
        raise fault("sectors", "must hold the counts of one chain, by ascending M")
    status = weakest(count.status for count in counts)
    agree(fields, {"length": counts[0].length, "method": counts[0].method, "status": status})
    return Spectrum(counts=counts, **_listed(fields, counts))


def _versioned(content: Any, *formats: str) -> Fields:
    if not isinstance(content, dict) or content.get("format") not in formats:
        raise InputError("this is not a stored result of count, table, solve or state")
    if get(content, "version", int) > CHAIN_VERSION:
        raise InputError(f"format version {str(content['version'])[:20]} is newer than this bethecert: upgrade it")
    whole(content, "version", FORMAT_VERSION, CHAIN_VERSION)
    return content


def _chain(fields: Fields) -> Chain:
    named = fields["version"] >= CHAIN_VERSION or "chain" in fields
    chain = chain_from_json(get(fields, "chain", dict)) if named else HEISENBERG
    if fields["version"] < (needed := family_of(chain).labels.VERSION):
        raise fault("chain", f"needs version {needed}")
    agree(fields, {"hamiltonian": chain.hamiltonian})
    return chain


def _most_roots(length: int, chain: Chain) -> int:
    return length // 2 if Sector(length, 0, chain).highest_weight else length


def _count(fields: Fields) -> Count:
    chain = _chain(fields)
    length = whole(fields, "length", 2, _SECTOR_SITES)
    magnons = whole(fields, "magnons", 0, min(_SECTOR_ROOTS, _most_roots(length, chain)))
    most = comb(length + magnons, magnons)  # more than any of the systems has
    names = ("distinct", "singular", "physical_singular", "physical")
    count = Count(
        length=length,
        magnons=magnons,
        expected=_expected(fields, Sector(length, magnons, chain)),
        **{name: whole(fields, name, 0, most, Null) for name in names},
        method=get(fields, "method", str),
        status=choice(fields, "status", _STATUSES),
        reason=get(fields, "reason", str, Null),
        details=_details(fields, most),
        chain=chain,
        provenance=record(fields, "provenance", {...: str}),
    )
    agree(fields, {"printed_in_paper": printed(count)})
    for part, total in (("singular", "distinct"), ("physical_singular", "singular"), ("physical_singular", "physical")):
        if None not in (fields[part], fields[total]) and fields[part] > fields[total]:
            raise fault(part, f"exceeds {total!r}")
    if None not in count.numbers:
        agree(fields, {"physical": fields["distinct"] - fields["singular"] + fields["physical_singular"]})
    return count


def _expected(fields: Fields, sector: Sector) -> int:
    """The sector's number of states. A count that a program gave another chain with `replace` has the paper's."""
    expected: int = get(fields, "expected", int)
    if 2 * sector.magnons > sector.length or expected != Sector(sector.length, sector.magnons).expected:
        agree(fields, {"expected": sector.expected})
    return expected


def _details(fields: Fields, most: int) -> Fields:
    details = record(fields, "details", _DETAILS, most)
    if "multiplicity" in details:
        get(details, "dimension", int)
        for share in details["multiplicity"].values():
            get(share, "points", int)
            get(share, "multiplicity", int)
    return details


def _listed(fields: Fields, counts: Sequence[Count]) -> Fields:
    """What a list of solutions has beside these counts."""
    length, chain = counts[0].length, counts[0].chain
    shared = {
        "length": length,
        "digits": whole(fields, "digits", 1, _DIGITS),
        "convention": choice(fields, "convention", CONVENTIONS),
    }
    sectors, solutions = {count.magnons: count for count in counts}, []
    for number, item in enumerate(get(fields, "solutions", list), 1):
        try:
            if len(get(item, "roots", list)) not in sectors:
                raise fault("roots", "has too many or too few for the sectors that are counted")
            agree(item, shared)
            solutions.append(Solution(**_solution_fields(item, chain)))
            _check_derived(item, solutions[-1])
        except InputError as error:
            raise InputError(f"in solution {number}, {error}") from None
    for magnons, found in Counter(solution.magnons for solution in solutions).items():
        count = sectors[magnons]
        counted = count.physical if count.distinct is None else count.distinct
        if count.status != "incomplete" and counted is not None and found > counted:
            raise fault("solutions", f"has {found} with M = {magnons}, and {counted} are counted")
    return {"solutions": tuple(solutions), "selection": _selection(fields, length), "notes": texts(fields, "notes")}


def _selection(fields: Fields, length: int) -> Fields:
    selection = record(fields, "selection", {"lowest": int})
    if "kind" in selection and not set(texts(selection, "kind")) <= set(ALL_KINDS):
        raise fault("selection", f"has a kind that is none of {', '.join(ALL_KINDS)}")
    if "momentum" in selection:
        whole(selection, "momentum", 0, length - 1)
    return selection


def _state(fields: Fields) -> State:
    chain = _chain(fields)
    own = _solution_fields(fields, chain)
    numbers = None if get(fields, "quantum_numbers", list, Null) is None else texts(fields, "quantum_numbers")
    if numbers is not None:
        matches = [QUANTUM_NUMBER.fullmatch(number) for number in numbers]
        if not all(matches):
            raise fault("quantum_numbers", "must hold numbers such as 2, -1/2 or 2:0")
        if sum(int(match[1] or 1) for match in matches if match) != len(own["roots_text"]):
            raise fault("quantum_numbers", "must account for each root once")
    state = State(
        **own,
        status=choice(fields, "status", _STATUSES),
        method=get(fields, "method", str),
        quantum_numbers=numbers if own["tableau"] is None else None,
        provenance=record(fields, "provenance", {...: str}),
    )
    # The first release gave no quantum numbers for a state that was named by its tableau.
    _check_derived({name: fields[name] for name in fields if name != "quantum_numbers" or numbers is not None}, state)
    return state


def _check_derived(fields: Fields, solution: Solution) -> None:
    written = Solution.to_dict(solution)
    agree(fields, {name: value for name, value in written.items() if name not in _AS_STORED})


def _solution_fields(fields: Fields, chain: Chain) -> Fields:
    length, digits = whole(fields, "length", 2, _STATE_SITES), whole(fields, "digits", 1, _DIGITS)
    roots, q, t = (get(fields, name, list) for name in ("roots", "q", "t"))
    if len(roots) > min(_STATE_ROOTS, _most_roots(length, chain)):
        raise fault("roots", f"has too many for {length} sites")
    # A limit state of free fermions may have the roots λ = ±∞, and its Q then lacks the one at +∞.
    free = chain.delta == 0 and fields.get("kind") == "limit" and bool(roots)
    if len(q) != len(roots) + 1 and not (free and len(q) == len(roots)):
        raise fault("q", f"must have {len(roots) + 1} coefficients, one more than there are roots")
    labels = family_of(chain).labels
    if len(t) not in labels.t_terms(length):
        raise fault("t", f"has too many or too few coefficients for {length} sites")
    kind, convention = choice(fields, "kind", labels.KINDS), choice(fields, "convention", CONVENTIONS)
    physical, numbers = kind != "unphysical_singular", Decimals(digits, length)
    has_tableau = physical and "tableau" in labels.COLUMNS
    tableau = _tableau(fields, length, len(roots)) if has_tableau else _absent(fields, "tableau")
    deviation = get(fields, "string_deviation", str, Null) if tableau else _absent(fields, "string_deviation")
    has_momentum, infinite = physical and not chain.open, convention in POLES or free
    own = {
        "length": length,
        "kind": kind,
        "digits": digits,
        "convention": convention,
        "tableau": tableau,
        "momentum": whole(fields, "momentum", 0, length - 1, Null) if has_momentum else _absent(fields, "momentum"),
        "energy_text": numbers.real("energy", get(fields, "energy", str)) if physical else _absent(fields, "energy"),
        "roots_text": tuple(numbers.root(pair, infinite) for pair in roots),
        "q_text": tuple(numbers.coefficient("q", text) for text in q),
        "t_text": tuple(numbers.coefficient("t", text) for text in t),
        "string_deviation_text": None if deviation is None else Decimals(3, length).real("string_deviation", deviation),
    }
    if q[-1] != f"{1:.{digits - 1}f}":
        raise fault("q", f"must end with 1, to as many digits as the field 'digits' says: {digits}")
    return own | {name: _OPTIONAL[name](fields, name) for name in labels.FIELDS} | {"chain": chain}


def _absent(fields: Fields, name: str) -> Any:
    if get(fields, name, Null, str, int) is not None:
        raise fault(name, "must be null for such a solution")


def _tableau(fields: Fields, length: int, magnons: int) -> str | None:
    word: str | None = get(fields, "tableau", str, Null)
    if word is not None:
        if word.count("2") != magnons:
            raise fault("tableau", "must have a letter 2 for each root")
        if magnons > _SECTOR_ROOTS and "22" in word:
            raise fault("tableau", f"has strings, and more than {_SECTOR_ROOTS} roots")
        tableau_sector(word, length)
    return word
