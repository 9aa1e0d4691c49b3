"""`state`."""

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any

from bethecert.algebra.chains.chain import Chain, checked_chain
from bethecert.algebra.chains.conventions import check_convention
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import InputError, LimitError
from bethecert.algebra.labels.tableau import tableau_of, tableau_sector
from bethecert.algebra.labels.takahashi import ground_numbers, read_numbers, rigged_strings
from bethecert.api.arguments import DEFAULT_DIGITS, checked_digits, checked_length
from bethecert.api.running import make_run
from bethecert.describing.request import Request
from bethecert.output.files import PathLike
from bethecert.results import State
from bethecert.running.limits import LONGEST_REAL, check_tableau_limit
from bethecert.running.progress import progress_bar


def state(
    length: int,
    *,
    chain: Chain | None = None,
    tableau: str | None = None,
    ground: bool = False,
    quantum_numbers: Iterable[Any] | str | None = None,
    digits: int = DEFAULT_DIGITS,
    convention: str = "lambda",
    jobs: int | None = None,
    seed: int = 0,
    progress: bool = False,
    no_limit: bool = False,
    max_bits: int | None = None,
    run_dir: PathLike | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
) -> State:
    """One physical solution, in a proved box, named in exactly one of three ways.

    tableau: a word of N letters 1 and 2 in which no prefix has more 2s than 1s. M is the number of 2s.
    ground: the ground state. For odd N there are two, and this is the one whose roots lean to the negative.
    quantum_numbers: the I_j of real roots in N·arctan(2λ_j) − Σ arctan(λ_j − λ_k) = π·I_j. For strings, give
        the Bethe-Takahashi number I of each as "length:I" or as a pair (length, I), or a dict from lengths to lists.
    chain: another chain than the paper's. It has no tableaux or strings.

    The other options are those of `solve`. Workers and a run folder serve only a state whose proof needs its sector.
    """
    sites = checked_length(length)
    if (tableau is not None) + bool(ground) + (quantum_numbers is not None) != 1:
        raise InputError("name the state in exactly one way: by a tableau, as the ground state, or by quantum numbers")
    request = Request(checked_digits(digits), check_convention(convention))
    run = make_run(
        jobs=jobs, seed=seed, physical=True, progress=progress, max_bits=max_bits,
        run_dir=run_dir, executor=executor, scheduler=scheduler,
    )  # fmt: skip
    chain, given = checked_chain(chain), None if quantum_numbers is None else read_numbers(quantum_numbers)
    has_strings = any(size > 1 for size, _ in given or ())
    numbers = None if given is None else sorted(number for _, number in given)
    if not chain.is_heisenberg:
        if tableau is not None or has_strings:
            raise InputError("tableaux and strings name states of the paper's chain alone: use solve for this one")
        from bethecert.families.xxz.states import real_state

        return real_state(sites, chain, numbers, request, run, no_limit)
    strings = rigged_strings(sites, given or [])
    if tableau is not None or has_strings:
        magnons = sum(string.length for string in strings)
        sector = Sector(sites, magnons) if tableau is None else tableau_sector(tableau, sites)
        check_tableau_limit(sector, no_limit)
        from bethecert.families.heisenberg.by_tableau import from_tableau

        with run:
            solution, status = from_tableau(sector, tableau or tableau_of(sites, strings), request, run)
        return State(**vars(solution), status=status, method="homotopy")
    if sites > LONGEST_REAL and not no_limit:
        raise LimitError(
            f"this state needs up to {sites // 2:,} roots of {3 * sites:,} bits, and the limit is {LONGEST_REAL} "
            "sites; --no-limit (no_limit=True) lifts it"
        )
    numbers = ground_numbers(sites) if numbers is None else numbers
    from bethecert.states.by_quantum_numbers import describe_real, real_solution

    with progress_bar("refining the roots", None, progress):
        solution = describe_real(Sector(sites, len(numbers)), numbers, real_solution(sites, numbers), request).solution
    return State(**vars(solution), status="proved", method="logarithmic")
