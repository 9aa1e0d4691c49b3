"""Its labels, columns and headings."""

from bethecert.algebra.chains.chain import Chain, altered, as_options
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.family.labels import ChainColumns, Columns, Published
from bethecert.results.latex import escaped
from bethecert.results.solutions import Solution
from bethecert.results.vocabulary import Kind, Pair

VERSION = 2
KINDS: tuple[Kind, ...] = ("regular", "physical_singular", "limit")
SYSTEMS: tuple[str, ...] = ("wronskian",)
PUBLISHED: Published = {}
DROPPED = "other special ones"

SECTOR = "magnons", "M"
FIELDS: tuple[str, ...] = ("kind_status", "note")
DERIVED: tuple[str, ...] = ("variable", "sz")
COLUMNS: Columns = {"kind": lambda each: each.kind + f" ({each.kind_status})" * (each.kind_status != "proved")}
LATEX_COLUMNS: tuple[str, ...] = ("kind",)
CHAIN_COLUMNS: ChainColumns = {
    "delta": lambda chain: chain.delta,
    "twist": lambda chain: chain.twist,
    "open": lambda chain: str(chain.open).lower(),
    "h1": lambda chain: chain.fields[0],
    "hN": lambda chain: chain.fields[1],
}


def hamiltonian(chain: Chain) -> str:
    """With its fields, or its twist."""
    bond = f"Sx_n Sx_{{n+1}} + Sy_n Sy_{{n+1}} + ({chain.delta}) (Sz_n Sz_{{n+1}} - 1/4)"
    if chain.open:
        ends = (f" + ({h}) (Sz_{site} - 1/2)" for h, site in zip(chain.fields, "1N", strict=True) if h)
        return f"H = sum_{{n=1..N-1}} [{bond}]{''.join(ends)}"
    twisted = f" with S-_{{N+1}} = exp(i ({chain.twist})) S-_1" if chain.twist else ""
    return f"H = sum_{{n=1..N}} [{bond}]{twisted}"


def levels(solution: Solution) -> list[tuple[Pair, ...]]:
    """There is one."""
    return [solution.roots_text]


def t_terms(length: int) -> range:
    """The degree of T is N, but an open chain may add one, and the top terms may vanish."""
    return range(length + 3)


def system_variable(sector: Sector) -> str:
    """It is chosen for each chain."""
    slope, offset = sector.model.outer_variable()
    return f"v, where {sector.model.variable} = ({slope}) v + ({offset})"


def past_equator(chain: Chain, length: int, magnons: int, command: str) -> str:
    """The command that gives those energies, if there are such states."""
    if magnons > length:
        return f"M = {magnons} is more than N: a chain of {length} sites has at most {length} spins to turn down"
    flipped = altered(chain, twist=-chain.twist, fields=chain.fields[::-1])
    return (
        f"M = {magnons} is more than N/2, which this chain's equations do not reach; with every spin turned over, the "
        f"same energies come from: bethecert {command} {length} {length - magnons} {as_options(flipped)}"
    )


def latex_legend(chain: Chain) -> list[str]:
    """The energy and, on a ring, the momentum."""
    energy = f"On the {escaped(str(chain))}, $E$ is the eigenvalue of {escaped(chain.hamiltonian)}."
    momentum = r"The momenta add up to $(2\pi k+M\varphi)/N$, where $\varphi$ is the twist."
    return [energy] if chain.open else [energy, momentum]


def energy_axis(chain: Chain) -> str:
    """H, with the fields on a second line."""
    return r"$H=\sum\,[S^xS^x+S^yS^y+\Delta(S^zS^z-1/4)]$" + "\n$+\\sum h\\,(S^z-1/2)$" * any(chain.fields)
