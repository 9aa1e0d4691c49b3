"""Write the output of a fixed list of commands to a folder, so that two checkouts can be compared with `diff -r`.

    .venv/bin/python tests/same_output.py FOLDER [TEXT]

With TEXT, only the commands that hold it are run. Times and memory are left out.
"""

import hashlib
import io
import os
import re
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import bethecert
from bethecert.cli.main import run

CHAINS = [
    *("", "--delta 0.3", "--delta 2", "--delta -1", "--delta -1.5 --twist 2pi/3", "--twist 0.7", "--delta 1/2"),
    *("--open", "--delta 0.3 --open", "--delta 3/10 --fields 0.2,-0.45", "--delta 0 --open", "--delta 0.999"),
]
FORMATS = ["text", "json", "csv", "mathematica", "latex"]
METHODS = ["homotopy", "exact", "tq", "symmetrised", "total-degree", "transfer"]
DATA = Path(__file__).resolve().parent / "data"


def commands():
    for chain in CHAINS:
        yield from (f"solve 6 3 --format {form} {chain}" for form in FORMATS)
        yield from (f"solve 4 --format {form} --digits 6 {chain}" for form in FORMATS)
        yield from (f"table 5 --format {form} {chain}" for form in ("text", "json", "csv", "latex"))
        for convention in ("2lambda", "ilambda", "momenta", "rapidity", "phases"):
            yield f"solve 5 2 --convention {convention} --digits 24 -o roots.txt {chain}"
            yield "check 5 roots.txt --complete"
        yield from (f"{command} {chain}" for command in ("solve 7 2 --method exact", "solve 4 3", "solve 4 5"))
        yield from (f"{command} {chain}" for command in ("solve 6 2 --momentum 1", "solve 6 2 --kind limit"))
        for method in ("homotopy", "exact"):
            yield from (f"certify 6 3 --method {method} -o proof.json {chain}", "verify proof.json --format json")
            yield "verify proof.json"
        yield from (f"state {size} --ground --format {form} {chain}" for size in (7, 40) for form in ("text", "json"))
        yield from (f"state 8 --quantum-numbers {numbers} {chain}" for numbers in ("1 2", "-1/2 3/2", "2:0", "9"))
        yield from (f"ideal 4 2 --format {form} {chain}" for form in ("singular", "phc"))
        yield from (f"eliminant 6 2 {option} {chain}" for option in ("", "--of t1 --format json"))
        yield from (f"sum 6 2 {expression} {chain}" for expression in ("E^2", "q0/(7+E)"))
        yield from (f"compare 5 2 --format {form} {chain}" for form in ("text", "json"))
        yield from (f"plot {picture} -o picture.png {chain}" for picture in ("roots 6 3", "spectrum 4", "singular 6"))
        yield from (f"count {size} {chain}" for size in ("40 20", "200 100", "6 2 --method tq"))
    for method in METHODS:
        yield from (f"{command} --method {method} --format json" for command in ("count 8 4", "solve 8 3", "table 6"))
        yield f"solve 7 3 --physical --method {method}"
    for size in ("10 5", "12 4", "12 5 --digits 40", "24 2", "18 3", "23 4 --kind physical_singular", "60 1"):
        yield from (f"solve {size} --format {form}" for form in ("text", "json"))
    yield from ("count 14 7 --format json", "count 16 8 --physical", "solve 10 5 --delta 0.3 --format json")
    yield from ("solve 8 2 --delta 1/2 -o roots.json", "check 8 roots.json", "solve 10 4 -o roots.csv")
    yield from ("check 10 roots.csv --format json", "certify 18 3 -o proof.json", "verify proof.json")
    for word in ("1122", "11221212", "1112221122121211", "1" * 30 + "2212" + "1" * 26, "1" * 38 + "22"):
        yield f"state {len(word)} --tableau {word} --format json"
    yield from ("state 200 --ground", "state 200 --ground --delta 0.3 --convention momenta")
    yield from (f"ideal 6 3 --system {name} --eliminate" for name in ("wronskian", "singular"))
    yield from (f"ideal 4 2 --system {name}" for name in ("tq", "symmetrised", "bethe"))
    yield from (f"sum 8 4 {text}" for text in ("E^3-t2*t4", "1/E", "2^-1*E", "E^", "foo", "1/(E+1)", "0.5e1*-E"))
    yield from (f"count 4 2 --delta {text}" for text in ("pi/4", "1-pi", "2*3/7", "1e-3", "x", "1/0", "pi*pi", "1e99"))
    yield from (f"check 6 {path}" for path in sorted((DATA / "misread").glob("*.*")) if "ground" not in path.name)
    yield from (f"verify {path}" for path in sorted(DATA.glob("[cf]*/*.json")))


def printed(command):
    """The status, the output and the errors of a command, and the file that it writes."""
    words, out, err = command.split(), io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = run([*words, *(["-j", "1", "-q"] if words[0] != "ideal" else [])])
    text = f"{status}\n{out.getvalue()}\n{err.getvalue()}"
    if "-o" in words and not status:
        content = Path(words[words.index("-o") + 1]).read_bytes()
        text += hashlib.sha256(content).hexdigest() if words[0] == "plot" else content.decode()
    if words[0] == "compare":
        text = re.sub(r" +", " ", re.sub(r'("\w*seconds": "|\s)[0-9]+\.[0-9]+(?:e-[0-9]+)?(?![0-9])', r"\1", text))
    return text


def vectors():
    """Bethe vectors have no command."""
    chains = [{}, {"delta": 0.3}, {"delta": -2, "twist": 0.7}, {"delta": 0.5}, {"delta": 2, "fields": (0.2, 0.45)}]
    for options in [*chains, {"open": True}]:
        for solution in bethecert.solve(6, 3, chain=bethecert.Chain(**options), jobs=1):
            vector = bethecert.bethe_vector(solution, compact=True, normalise=False)
            yield f"{solution!r}\n{solution._repr_html_()}\n{(vector / abs(vector).max()).round(11) + 0}\n"
            yield f"{abs(vector).max():.10g}\n"


def main(folder, text=""):
    folder = Path(folder).resolve()
    (folder / "files").mkdir(parents=True, exist_ok=True)
    os.chdir(folder / "files")
    for number, command in enumerate(commands()):
        if text in command:
            shown = f"{command}\n{printed(command)}".replace(str(DATA), "")
            (folder / f"{number:04}.txt").write_text(shown)
    if text in "vectors":
        (folder / "vectors.txt").write_text("".join(vectors()))


if __name__ == "__main__":
    main(*sys.argv[1:])
