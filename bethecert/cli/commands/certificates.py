"""`certify` and `verify`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

import bethecert
from bethecert.algebra.chains.chain import mention
from bethecert.algebra.family import family_of
from bethecert.cli import common
from bethecert.output.count_writers import write_counts
from bethecert.output.files import choose_format
from bethecert.results.tables import cell
from bethecert.results.vocabulary import sector_text

_EVIDENCE = {
    "boxes": "in disjoint boxes, by Krawczyk's test",
    "root_boxes": "in disjoint boxes around their roots, by Krawczyk's test",
    "modular": "modulo a prime, by Hensel's lemma",
}


def certify(
    length: common.Length,
    magnons: common.Magnons,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="Compressed if it ends in .gz.")],
    *,
    which: common.ChainOptions,
    method: Annotated[str, typer.Option(metavar="X", help="homotopy or exact.")] = "homotopy",
    form: Annotated[str, typer.Option("--format", metavar="F", help="Of the counts shown: text or json.")] = "text",
    how: common.LongRunOptions,
) -> None:
    """Prove a sector's counts, and write a certificate that anyone can check.

    Example: bethecert certify 8 4 -o n8m4.json.gz
    """
    form = choose_format(form, None)
    counts = bethecert.certify(length, magnons, output, chain=which.chain(), method=method, **how.keywords())
    with common.destination(None) as stream:
        write_counts(stream, counts, form)


def verify(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A certificate from `certify`.")],
    form: common.TextOrJson = None,
    output: common.Output = None,
    jobs: common.Jobs = None,
    quiet: common.Quiet = False,
    no_limit: common.NoLimit = False,
    scheduler: common.Scheduler = None,
) -> int:
    """Check a certificate, with no solver and nothing taken on trust.

    Example: bethecert verify n8m4.json.gz
    """
    from bethecert.api.certificates import verify as check

    form = choose_format(form, output)
    with common.destination(output, reads=file) as stream:
        outcome = check(file, jobs=jobs, progress=not quiet, no_limit=no_limit, scheduler=scheduler)
        sector = sector_text(outcome) + mention(outcome.chain, " of the {chain}")
        if form == "json":
            print(json.dumps(outcome.to_dict()), file=stream)
        elif outcome.counts is None:
            print(f"The certificate for {sector} is refuted: {cell(outcome.failure)}.", file=stream)
        else:
            print(f"The certificate for {sector} is verified.", file=stream)
            stream.write(mention(outcome.chain, "{chain.hamiltonian}\n"))
            dropped = family_of(outcome.chain).labels.DROPPED
            for name, tally in outcome.counts.details.items():
                print(*_evidence_lines(name, tally, dropped), sep="\n", file=stream)
            write_counts(stream, outcome.counts, "text")
    return 0 if outcome else common.REFUTED


def _evidence_lines(system: str, tally: dict[str, Any], others: str) -> list[str]:
    ordinary, physical, dropped = (tally[name] for name in ("ordinary", "physical", "dropped"))
    undecided = tally.get("undecided", 0)
    return [
        f"The {system} system has {ordinary + physical + dropped + undecided} solutions, its Bézout number:",
        f"  {ordinary} ordinary, {_EVIDENCE[tally['by']]}",
        f"  {undecided} of undecided kind, {_EVIDENCE[tally['by']]}"
        if undecided
        else f"  {physical} physical singular and {dropped} {others}, exactly",
    ]


COMMANDS = {"certify": certify, "verify": verify}
