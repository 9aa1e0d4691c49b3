"""`state`."""

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any

from bethecert.algebra.chains.chain import Chain, checked_chain
from bethecert.algebra.chains.conventions import check_convention
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import InputError
from bethecert.algebra.family import family_of
from bethecert.algebra.labels.takahashi import read_numbers
from bethecert.api.arguments import DEFAULT_DIGITS, checked_digits, checked_length, make_run
from bethecert.describing.request import Request
from bethecert.output.files import PathLike
from bethecert.results import State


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
    states = family_of(chain).states
    if tableau is not None or any(size > 1 for size, _ in given or ()):
        solution, status = states.labelled_state(sites, tableau, given or [], request, run, no_limit)
        return State(**vars(solution), status=status, method="homotopy")
    named = None if given is None else sorted(number for _, number in given)
    numbers = states.quantum_numbers(sites, chain, named, no_limit)
    solution, status = states.real_state(Sector(sites, len(numbers), chain), numbers, given is None, request, run)
    fields: dict[str, Any] = vars(solution) | {"quantum_numbers": tuple(map(str, numbers))}
    return State(**fields, status=status, method="logarithmic")
