"""The verdict on one set of roots.

A set is accepted if a solution, refined and enclosed in a proved box, lies within its rounding. It is rejected only
on proof: the Bethe equations cannot hold there in ball arithmetic, or the proved list of the sector's solutions has
none there. docs/verdicts.md gives the arguments.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from flint import acb, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.describing.decimals import to_text
from bethecert.describing.request import Request
from bethecert.judging.cases import Case, Finding, Neighbours, Standard
from bethecert.judging.claims import INFINITE, Claim, Region, given_digits, make_claim, precision, refusal
from bethecert.judging.exclusion import Equations, repeats
from bethecert.judging.fitting import Match, compare
from bethecert.judging.listed import excluded_by_list, listed_limit, listed_roots
from bethecert.judging.matching import may_coincide
from bethecert.judging.model import Candidate, Starts, Wanted
from bethecert.reading.root_sets import RootSet
from bethecert.results.checks import Verdict
from bethecert.results.vocabulary import ALL_KINDS

NARROW = 1e-4
"""A set that misses a solution by less than this is reported as a near miss."""
COARSE, TOO_COARSE = 2e-4, 0.03
"""Rounding past the first is checked against the whole sector, and past the second fits too much to judge."""
LARGEST_TOLERANCE = 0.01

_SAMPLE = 8
_WORTH_A_BATCH = 12
_DISTANCE_BITS, _PRINTED_DOUBLE = 8, 25
_FEW_DIGITS = "these roots have too few digits to single out one solution"
_NOT_FOUND = "no solution was found here, and none could be ruled out"


def judge_all(cases: Sequence[Case]) -> list[Finding]:
    """The findings. Solutions that are cheap to prove are sought for all the sets together."""
    claims = []
    for case in cases:
        with ctx.workprec(precision(case.item)):
            claims.append(make_claim(case.item, case.standard))
    guesses = _guesses(cases, claims) if len(cases) >= _WORTH_A_BATCH else {}
    return [_judge(case, claims[index], guesses.get(index)) for index, case in enumerate(cases)]


def solves(item: RootSet, standard: Standard) -> bool:
    """Whether the set solves the Bethe equations or narrowly misses them, by a quick test that proves nothing."""
    return may_solve(item, standard, NARROW)


def may_solve(item: RootSet, standard: Standard, margin: float = 0) -> bool:
    """Whether a sample of the equations may hold within `margin` of the set, which is not too rough to tell."""
    with ctx.workprec(128):
        claim = make_claim(item, standard)
        if _obstacle(Case(item, standard), claim) or not claim.regions or claim.widest > TOO_COARSE:
            return False
        return not Equations(claim.widened(margin) if margin else claim).exclude(_SAMPLE)


def _guesses(cases: Sequence[Case], claims: Sequence[Claim]) -> dict[int, Candidate]:
    """Solutions for the sets that are so fine that no second solution need be sought."""
    alike: dict[tuple[Sector, Request], Starts] = {}
    for index, (case, claim) in enumerate(zip(cases, claims, strict=True)):
        if claim.regions and case.neighbours is None and not _obstacle(case, claim) and claim.widest < COARSE:
            alike.setdefault((case.standard.sector(len(claim.regions)), _request(case)), {})[index] = claim.centres
    guesses: dict[int, Candidate] = {}
    for (sector, request), starts in alike.items():
        digits = max(given_digits(cases[index].item) for index in starts)
        bits = int(3.33 * (digits if digits > _PRINTED_DOUBLE else min(digits, 17))) + _DISTANCE_BITS
        guesses |= claims[min(starts)].model.candidates_at_once(sector, starts, Wanted(request, bits))
    return guesses


def _judge(case: Case, claim: Claim, guess: Candidate | None) -> Finding:
    with ctx.workprec(precision(case.item)):
        known = claim.model.known_states(case.item, case.standard, claim)
        if known and known[0].comparison.fits:
            return _accepted(case, claim, known)._replace(final=True, sector=case.standard.sector(case.item.size))
        if reason := _obstacle(case, claim):
            return Finding("not_judged", hint=reason)
        finding = _judge_finite_roots(case, claim, guess, known)
        if finding.verdict in ALL_KINDS and any(_may_be_finite(case, zero) for zero in claim.zero_momenta):
            finding = Finding("undecided", hint=_FEW_DIGITS)
    return _as_descendant(case, claim, finding)


def _obstacle(case: Case, claim: Claim) -> str | None:
    """Why the set is in no sector, if it is not."""
    length, finite = case.standard.length, len(claim.regions)
    if (reason := refusal(case.item, case.standard)) is not None:
        return reason
    if finite > claim.model.most_roots:
        return f"the set has {finite} finite roots, and {length} sites have at most {claim.model.most_roots}"
    if claim.infinite and claim.model.descendant_momentum is None:
        return "a root is infinite, and this chain has no descendants"
    if claim.infinite and case.standard.convention == "momenta":
        return "a momentum has an infinite real part"
    return None


def _judge_finite_roots(case: Case, claim: Claim, guess: Candidate | None, misses: list[Match]) -> Finding:
    """Accept the set if a solution is found within it, and reject it if none can be there."""
    sector = case.standard.sector(len(claim.regions))
    matches = _compared(claim, [guess] if guess else [])
    if not any(match.comparison.fits and _is_measured(match) for match in matches):
        if Equations(claim.widened(_near(claim))).exclude(_SAMPLE):
            return _rejected(case, claim, [], excluded=True)._replace(sector=sector)
        matches = _compared(claim, _search(sector, claim, case.neighbours))
    if fitting := [match for match in matches if match.comparison.fits]:
        return _accepted(case, claim, fitting)._replace(sector=sector)
    excluded = Equations(claim).exclude() or excluded_by_list(
        claim, case.neighbours, [match.candidate for match in matches]
    )
    return _rejected(case, claim, misses or matches, excluded)._replace(sector=sector)


def _is_measured(match: Match) -> bool:
    """Whether the solution is known well enough to give its distance two digits."""
    return all(root.rad() * 2 ** (_DISTANCE_BITS - 1) < match.comparison.distance for root in match.candidate.roots)


def _search(sector: Sector, claim: Claim, neighbours: Neighbours | None) -> list[Candidate]:
    """The different solutions that are found from the set's neighbours, and from the set itself."""
    found: list[Candidate] = []

    def seek(start: list[acb], is_goal: Callable[[list[acb]], bool]) -> None:
        ways = iter(claim.model.candidates(sector, start) if all(map(acb.is_finite, start)) else ())
        while not any(is_goal(item.roots) for item in found) and (more := next(ways, None)) is not None:
            for candidate in more:
                if not any(may_coincide(other.roots, candidate.roots) for other in found):
                    found.append(candidate)

    for row in neighbours.rows if neighbours else ():
        if row.solution.kind == "limit":
            found.append(listed_limit(claim.model, row))
        else:
            roots = listed_roots(claim.model, row)
            seek([root.mid() for root in roots], partial(may_coincide, roots))
    seek(claim.centres, lambda roots: compare(claim, roots).fits)
    return found


def _compared(claim: Claim, candidates: Iterable[Candidate]) -> list[Match]:
    """The nearest first."""
    matches = (
        Match(item, compare(claim.widened(item.slack) if item.slack else claim, item.roots)) for item in candidates
    )
    return sorted(matches, key=lambda match: float(match.comparison.distance))


def _accepted(case: Case, claim: Claim, fitting: list[Match]) -> Finding:
    candidate, comparison = fitting[0]
    distance, widest = _text(comparison.distance), claim.widest
    if distance != "0" and (len(fitting) > 1 or widest > TOO_COARSE or distance == "inf"):
        return Finding("undecided", hint=_FEW_DIGITS)
    final = distance == "0" or widest < COARSE
    return Finding(candidate.kind, candidate.describe(_request(case)), distance, final=final)


def _rejected(case: Case, claim: Claim, misses: list[Match], excluded: bool) -> Finding:
    """The finding on a set in which no solution was found, with the one that it narrowly misses."""
    pairs, centres = repeats(claim.regions) if excluded else [], claim.centres
    if pairs and (claim.widest < TOO_COARSE or any(centres[j] == centres[k] for j, k in pairs)):
        return Finding("repeated_roots")
    verdict: Verdict = "not_a_solution" if excluded else "undecided"
    if not misses or not misses[0].comparison.gap < _near(claim):
        unsure = _NOT_FOUND + ": give more digits" * (claim.widest > 1e-9)
        if case.standard.sector(len(claim.regions)).model.is_degenerate:
            unsure += "; on this chain, a set with an exact complete string may solve the equations at any centre"
        return Finding(verdict, hint=None if excluded else unsure, final=excluded)
    candidate, (_, distance, gap) = misses[0]
    hint = f"a {candidate.kind} solution is {_text(gap)} away"
    if gap < LARGEST_TOLERANCE and case.item.coefficients is None:
        exponent = min(-2, int((2 * gap).log_base(10).upper().ceil().unique_fmpz()))
        hint += f": if that is its accuracy, try --tolerance 1e{exponent}"
    return Finding(verdict, candidate.describe(_request(case)), _text(distance), hint, final=excluded)


def _near(claim: Claim) -> float:
    return max(NARROW, min(LARGEST_TOLERANCE, 10 * claim.widest))


def _may_be_finite(case: Case, zero: Region) -> bool:
    """Whether a momentum that may be zero is rough enough to be that of a large finite root as well."""
    return bool(abs(zero.centre) < INFINITE and case.standard.length * zero.written.real.rad() > 1)


def _as_descendant(case: Case, claim: Claim, finding: Finding) -> Finding:
    """Each root at infinity lowers the spin of the state of the finite roots, which has N − 2M steps to go down."""
    infinite, most = claim.infinite + len(claim.zero_momenta), case.standard.length - 2 * len(claim.regions)
    if infinite > max(0, most) and finding.verdict in ALL_KINDS:
        hint = f"the finite roots are a solution, but its descendants have at most {most} roots at infinity"
        return Finding("not_judged", hint=hint, infinite_roots=infinite)
    return finding._replace(infinite_roots=infinite)


def _request(case: Case) -> Request:
    return Request(case.standard.digits or max(16, given_digits(case.item)), case.standard.convention)


def _text(distance: arb) -> str:
    if not distance.is_finite():
        return "inf"
    return "0" if distance < arb((1, 64 - ctx.prec)) else to_text(distance.mid(), 2, zero_test=False)
