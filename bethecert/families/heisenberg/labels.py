"""Its labels, columns and headings."""

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.family.labels import ChainColumns, Columns, Published
from bethecert.families.heisenberg.published import PRINTED
from bethecert.results.solutions import Solution, riggings_text
from bethecert.results.vocabulary import Kind, Pair

VERSION = 1
KINDS: tuple[Kind, ...] = ("regular", "physical_singular", "unphysical_singular")
SYSTEMS: tuple[str, ...] = ("wronskian", "singular", "tq", "symmetrised")
PUBLISHED: Published = {
    (length, magnons): (distinct, singular, physical, distinct - singular + physical)
    for length, row in PRINTED.items()
    for magnons, (distinct, singular, physical) in enumerate(row, 1)
}
DROPPED = "with a repeated root"

SECTOR = "magnons", "M"
FIELDS: tuple[str, ...] = ()
DERIVED = LATEX_COLUMNS = FIELDS
COLUMNS: Columns = {
    "tableau": lambda solution: solution.tableau,
    "strings:riggings": lambda solution: riggings_text(solution) or None,
    "quantum numbers": lambda solution: " ".join(solution.quantum_numbers or ()) or None,
    "deviation": lambda solution: solution.string_deviation_text,
}
CHAIN_COLUMNS: ChainColumns = {}


def hamiltonian(chain: Chain) -> str:
    """The paper's."""
    return "H = sum_n (S_n . S_{n+1} - 1/4)"


def levels(solution: Solution) -> list[tuple[Pair, ...]]:
    """There is one."""
    return [solution.roots_text]


def t_terms(length: int) -> range:
    """The degree of T is N."""
    return range(length + 1, length + 2)


def system_variable(sector: Sector) -> str:
    """The same in every sector."""
    return "u = 2 lambda"


def past_equator(chain: Chain, length: int, magnons: int, command: str) -> str:
    """No state of highest weight is there."""
    return f"M = {magnons} is more than N/2: a chain of {length} sites has M from 0 to {length // 2}"


def latex_legend(chain: Chain) -> list[str]:
    """The energy, the momentum, the marks and the strings."""
    return [
        r"$E$ is the eigenvalue of $H=\sum_n(\vec S_n\cdot\vec S_{n+1}-1/4)$, and the momentum is $2\pi k/N$.",
        r"A singular solution is marked $*$ if it is unphysical and $**$ if it is physical.",
        "The quantum number $I$ of a string of $n$ roots is written $n{:}I$.",
    ]


def energy_axis(chain: Chain) -> str:
    """The paper's H."""
    return r"$H=\sum_n\,(\mathbf{S}_n\cdot\mathbf{S}_{n+1}-1/4)$"
