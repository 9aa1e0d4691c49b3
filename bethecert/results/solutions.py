"""What `solve` and `state` return."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from bethecert.algebra.chains.chain import HEISENBERG, mention
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.family import family_of
from bethecert.algebra.labels.tableau import RiggedString, rigged_configuration
from bethecert.algebra.labels.takahashi import numbers_text
from bethecert.results.tables import cell, html_table
from bethecert.results.vocabulary import ChainArgument, Kind, OfChain, Pair, Status, json_head, provenance, sector_text

if TYPE_CHECKING:
    import mpmath
    import numpy as np
    from numpy.typing import NDArray

MARKS = {"regular": "", "unphysical_singular": "*", "physical_singular": "**", "limit": ""}
_SHOWN = 60
_EXACT_EXPONENT = 5
"""The longest exponent, in characters, whose power of ten is worth writing out."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution(OfChain):
    """One solution. Its roots are in `convention`, and Q and T are polynomials in `variable`: λ for the paper's chain.

    The `*_text` fields hold decimals with `digits` significant digits, right to the last one. The properties
    give the same values as mpmath numbers, which carry those digits whatever mpmath's precision is set to.

    On other chains, `kind_status` is "numerical" where the kind is less sure than the roots, and `note` says more.
    """

    length: int
    kind: Kind
    digits: int
    convention: str
    tableau: str | None
    momentum: int | None
    energy_text: str | None
    roots_text: tuple[Pair, ...]
    q_text: tuple[Pair, ...]
    t_text: tuple[Pair, ...] = field(hash=False)
    string_deviation_text: str | None
    kind_status: Status = "proved"
    note: str | None = None
    inner_q: Any = field(default=None, compare=False, repr=False)
    """Not public: Q to hundreds of bits, by which `bethe_vector` tells apart states that print alike."""
    chain: ChainArgument = HEISENBERG

    @property
    def magnons(self) -> int:
        """The number of roots."""
        return len(self.roots_text)

    @property
    def sector(self) -> Sector:
        """N, M and the chain."""
        return Sector(self.length, self.magnons, self.chain)

    @property
    def variable(self) -> str:
        """The variable of Q and T: "lambda", "z" or "y"."""
        return self.sector.model.variable

    @property
    def sz(self) -> Fraction | None:
        """N/2 − M, or None for an unphysical solution."""
        return None if self.kind == "unphysical_singular" else Fraction(self.length, 2) - self.magnons

    @property
    def spin(self) -> Fraction | None:
        """The total spin, if the chain has su(2) symmetry and the solution is physical."""
        return self.sz if self.sector.highest_weight else None

    @property
    def multiplicity(self) -> int:
        """How many of the chain's 2^N states the solution stands for: 2S + 1 with su(2), and 0 if it is unphysical."""
        sector, lead = self.sector, self.length - 2 * self.magnons
        if self.kind == "unphysical_singular":
            return 0
        if sector.highest_weight:
            return lead + 1
        return 2 if lead > 0 and not sector.model.reaches_past_equator else 1

    @property
    def energy(self) -> mpmath.mpf | None:
        """The eigenvalue of `chain.hamiltonian`, by default Σ (S·S − 1/4), or None for an unphysical solution."""
        return None if self.energy_text is None else self._numbers([(self.energy_text, "0")])[0].real

    @property
    def roots(self) -> tuple[mpmath.mpc, ...]:
        """The roots, in order of Re λ and then of Im λ."""
        return self._numbers(self.roots_text)

    @property
    def q(self) -> tuple[mpmath.mpc, ...]:
        """The coefficients of the monic Q(λ), constant term first."""
        return self._numbers(self.q_text)

    @property
    def t(self) -> tuple[mpmath.mpc, ...]:
        """The coefficients of T(λ), constant term first."""
        return self._numbers(self.t_text)

    @property
    def rigged_configuration(self) -> tuple[RiggedString, ...] | None:
        """The (length, rigging, vacancy) of each string that the tableau predicts, longest first."""
        return None if self.tableau is None else rigged_configuration(self.tableau)

    @property
    def string_content(self) -> tuple[int, ...] | None:
        """The lengths of those strings. This is a label, and not a theorem about the roots."""
        strings = self.rigged_configuration
        return None if strings is None else tuple(string.length for string in strings)

    @property
    def quantum_numbers(self) -> tuple[str, ...] | None:
        """Bethe-Takahashi labels, which `state` takes: each I for real roots, or else "length:I" for each string."""
        strings = self.rigged_configuration
        return None if strings is None else numbers_text(strings)

    @property
    def string_deviation(self) -> float | None:
        """The largest distance in λ from a root to its place in an ideal string, to three digits."""
        return None if self.string_deviation_text is None else float(self.string_deviation_text)

    def roots_array(self) -> NDArray[np.complex128]:
        """The roots in double precision."""
        import numpy as np

        return np.array([complex(float(re), float(im)) for re, im in self.roots_text], np.complex128)

    def to_dict(self) -> dict[str, Any]:
        """The object that `--format json` prints."""
        strings, numbers = self.rigged_configuration, self.quantum_numbers
        own = family_of(self.chain).labels
        more = {name: getattr(self, name) for name in (*own.DERIVED, *own.FIELDS)}
        return {
            "length": self.length,
            "magnons": self.magnons,
            "kind": self.kind,
            "digits": self.digits,
            "convention": self.convention,
            "tableau": self.tableau,
            "energy": self.energy_text,
            "momentum": self.momentum,
            "roots": [list(pair) for pair in self.roots_text],
            "q": [_coefficient(pair) for pair in self.q_text],
            "t": [_coefficient(pair) for pair in self.t_text],
            "rigged_configuration": None if strings is None else [string._asdict() for string in strings],
            "string_content": None if strings is None else [string.length for string in strings],
            "string_deviation": self.string_deviation_text,
            "quantum_numbers": None if numbers is None else list(numbers),
            "spin": half_text(self.spin),
            "multiplicity": self.multiplicity,
            **{name: half_text(value) if isinstance(value, Fraction) else value for name, value in more.items()},
        }

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"t_text": self.t_text}

    def _repr_html_(self) -> str:
        return solutions_html(sector_text(self), [self])

    def _numbers(self, pairs: Sequence[Pair]) -> tuple[mpmath.mpc, ...]:
        from mpmath import libmp, mp

        bits = libmp.dps_to_prec(self.digits + 5)

        def raw(text: str) -> Any:
            if text.endswith("inf"):
                return libmp.from_str(text, bits)
            # Through Decimal, because mpmath's own parser stops at Python's limit of 4,300 digits.
            mantissa, _, exponent = text.partition("e")
            if len(exponent) <= _EXACT_EXPONENT:
                return libmp.from_rational(*Decimal(text).as_integer_ratio(), bits, "n")
            return libmp.mpf_mul(raw(mantissa), libmp.mpf_pow_int(libmp.ften, int(exponent), 2 * bits), bits, "n")

        return tuple(mp.make_mpc((raw(re), raw(im))) for re, im in pairs)


class _OnDemand:
    """The field `t_text`, which may be given as a function. The T of a long chain costs far more than its roots."""

    def __get__(self, solution: Solution | None, owner: type) -> Any:
        if solution is None:
            return self
        fields = vars(solution)
        if callable(value := fields["t_text"]):
            value = fields["t_text"] = value()
        return value

    def __set__(self, solution: Solution, value: Any) -> None:
        vars(solution)["t_text"] = value


Solution.t_text = _OnDemand()  # type: ignore[assignment]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class State(Solution):
    """A solution found on its own. "proved" says that a box around these roots holds exactly one solution."""

    status: Status
    method: str
    quantum_numbers: tuple[str, ...] | None = None
    provenance: dict[str, str] = field(default_factory=provenance, compare=False, repr=False)

    def __post_init__(self, *chain: Any) -> None:
        super().__post_init__(*chain)  # type: ignore[misc]
        self.__setstate__({})

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update(fields)
        if self.quantum_numbers is None:
            vars(self)["quantum_numbers"] = super().quantum_numbers

    def to_dict(self) -> dict[str, Any]:
        """The object that `--format json` prints."""
        own = {"status": self.status, "method": self.method, "provenance": self.provenance}
        head = json_head("bethecert-state", self.chain) | own | {"hamiltonian": self.chain.hamiltonian}
        return head | super().to_dict()


def half_text(value: Fraction | None) -> str | None:
    """A multiple of 1/2 as a decimal string."""
    return None if value is None else str(value if value.denominator == 1 else float(value))


def _coefficient(pair: Pair) -> str:
    """One decimal string, such as "1.5" or "1.5-0.25j"."""
    re, im = pair
    return re if im == "0" else f"{re}{'' if im.startswith('-') else '+'}{im}j"


def complex_text(pair: Pair, real: Callable[[str], str] = str, unit: str = "i") -> str:
    """a+bi, without a part that is zero."""
    re, im = pair
    if im == "0":
        return real(re)
    return ("" if re == "0" else real(re) + ("" if im.startswith("-") else "+")) + real(im) + unit


def labels(solution: Solution, spins: bool = False) -> dict[str, str]:
    """What a table shows between a solution's number and its roots, by heading."""
    own, values = family_of(solution.chain).labels, dict[str, object]()
    if spins:
        values[own.SECTOR[1]] = getattr(solution, own.SECTOR[0])
        values |= {"spin" if solution.sector.highest_weight else "Sz": solution.sz}
        values["multiplicity"] = solution.multiplicity
    values |= {"energy": solution.energy_text, "k": solution.momentum}
    values |= {heading: value_of(solution) for heading, value_of in own.COLUMNS.items()}
    return {heading: cell(value) for heading, value in values.items()}


def roots_line(solution: Solution, gap: str = "  ") -> str:
    """Its roots on one line, with a semicolon between levels."""
    levels = family_of(solution.chain).labels.levels(solution)
    return "; ".join(gap.join(map(complex_text, level)) for level in levels)


def riggings_text(solution: Solution) -> str:
    """The rigged configuration, as length:rigging for each string."""
    return " ".join(f"{string.length}:{string.rigging}" for string in solution.rigged_configuration or ())


def solutions_html(title: str, listed: Sequence[Solution], notes: Sequence[str] = (), spins: bool = False) -> str:
    """A table of the first solutions."""
    if not listed:
        return html_table(". ".join([title, *notes]), ("no.", "roots"), [])
    first, part = listed[0], listed[:_SHOWN]
    rows = [
        (f"{number}{MARKS[each.kind]}", *labels(each, spins).values(), roots_line(each, ", "))
        for number, each in enumerate(part, 1)
    ]
    lines = [title + mention(first.chain, ". {chain}"), f"Energy of {first.chain.hamiltonian}"]
    lines += [*notes, *dict.fromkeys(each.note for each in part if each.note)]
    lines += [f"The first {_SHOWN} of {len(listed)} are shown"] if len(listed) > _SHOWN else []
    return html_table(". ".join(lines), ("no.", *labels(first, spins), f"roots ({first.convention})"), rows)
