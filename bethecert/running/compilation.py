"""The one-time compilation of the numerical kernels."""

from collections.abc import Sequence

from bethecert.compile_cache import cache_folder, is_compiled
from bethecert.running.run import Run

REAL = ("real4", "real2", "real1")
COMPLEX = ("complex4", "complex2", "complex1")
PROOF = ("residuals",)
SWEEP = ("sweep",)
KERNELS = (*COMPLEX, *REAL, *PROOF)


def prepare(run: Run, kernels: Sequence[str] = KERNELS) -> None:
    """Compile, in parallel, those of `kernels` that are not cached. Remote workers compile their own."""
    missing = [name for name in kernels if not is_compiled(name, _module(name))]
    if not missing or run.executor is not None:
        return
    if cache_folder() is None:
        run.say("No folder is writable, so every run compiles the path tracker. Set BETHECERT_CACHE to keep it.")
        return
    run.say(f"Compiling the path tracker for this machine. This happens once; it is kept in {cache_folder()}.")
    for _ in run.map(load_kernel, missing, "compiling", total=len(missing), parallel=len(missing) > 1):
        pass


def load_kernel(name: str) -> None:
    """Compile one kernel, or load it from the cache."""
    from bethecert.homotopy.few_roots.blocks import compile_sweep
    from bethecert.homotopy.tracking.rungs import compile_tracker
    from bethecert.verify.compiled.double_double import compile_kernel

    if name in PROOF:
        compile_kernel()
    elif name in SWEEP:
        compile_sweep()
    else:
        compile_tracker(name)


def _module(name: str) -> str:
    if name in SWEEP:
        return "bethecert.homotopy.few_roots.sweep"
    return "bethecert.verify.compiled.double_double" if name in PROOF else "bethecert.homotopy.tracking.tracker"
