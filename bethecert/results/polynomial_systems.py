"""What `ideal` returns, and its text in the input languages of other programs."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from bethecert.algebra.chains.chain import HEISENBERG, mention
from bethecert.algebra.errors import InputError
from bethecert.results.latex import document
from bethecert.results.vocabulary import ChainArgument, OfChain

if TYPE_CHECKING:
    import sympy


FORMATS = ("singular", "macaulay2", "msolve", "bertini", "phc", "mathematica", "latex")
EXTENSIONS = {
    ".sing": "singular",
    ".m2": "macaulay2",
    ".ms": "msolve",
    ".phc": "phc",
    ".m": "mathematica",
    ".wl": "mathematica",
    ".tex": "latex",
}

_PARAGRAPH = 5000

Equation = tuple[tuple[tuple[int, ...], int], ...]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Ideal(OfChain):
    """A square system with integer coefficients, whose q0, q1, ... are coefficients of powers of `variable`.

    An equation is a tuple of terms (exponents, coefficient). `dimension` is the number of solutions, counted
    with multiplicity.
    """

    length: int
    magnons: int
    system: str
    unknowns: tuple[str, ...]
    weights: tuple[int, ...]
    dimension: int
    equations: tuple[Equation, ...] = field(repr=False)
    chain: ChainArgument = HEISENBERG
    variable: str = field(default="u = 2 lambda", repr=False)

    def export(self, format: str) -> str:
        """The system for singular, macaulay2, msolve, bertini, phc, mathematica or latex."""
        chain = mention(self.chain, "{chain},") or "Heisenberg chain"
        title = (
            f"The {self.system} system of the {chain} with N = {self.length}, M = {self.magnons}, "
            f"in {self.variable}: {self.dimension} solutions with multiplicity."
        )
        if format not in FORMATS:
            raise InputError(f"unknown format {format!r}: choose from {', '.join(FORMATS)}")
        texts = [_polynomial(equation, self.unknowns) for equation in self.equations]
        names, grades, listed = ", ".join(self.unknowns), ", ".join(map(str, self.weights)), ",\n".join(texts)
        if format == "singular":
            return f"// {title}\n// Try: vdim(std(I));\nring R = 0, ({names}), wp({grades});\nideal I =\n{listed};\n"
        if format == "macaulay2":
            head = f"-- {title}\n-- Try: numgens source basis(R/I)\n"
            return f"{head}R = QQ[{names}, Degrees => {{{grades}}}];\nI = ideal(\n{listed});\n"
        if format == "msolve":
            return f"{names}\n0\n{listed}\n".replace(" ", "")
        if format == "mathematica":
            return f'(* {title} *)\n<|"Unknowns" -> {{{names}}}, "Polynomials" -> {{\n{listed}}}|>\n'
        if format == "phc":
            body = "".join(f"{textwrap.fill(text, 78)};\n" for text in texts)
            return f"{len(texts)}\n{body}\nTITLE : {title}\n"
        if format == "bertini":
            functions = [f"f{index}" for index in range(len(texts))]
            body = "".join(f"{name} = {text};\n" for name, text in zip(functions, texts, strict=True))
            head = f"% {title}\nCONFIG\nEND;\nINPUT\nvariable_group {names};\nfunction {', '.join(functions)};\n"
            return f"{head}{body}END;\n"
        return "".join(document([f"\\raggedright\n{title}\\par\\bigskip\n", *map(_typeset, texts)]))

    def to_sympy(self) -> list[sympy.Poly]:
        """The equations, with the unknowns as their generators."""
        import sympy

        symbols = [sympy.Symbol(name) for name in self.unknowns]
        return [sympy.Poly.from_dict(dict(equation), *symbols) for equation in self.equations]


def _typeset(polynomial: str) -> str:
    """TeX holds a whole paragraph in memory, and breaks no line inside a number. So both are cut up."""
    text = re.sub(r"(?<=[a-z])(\d+)", r"_{\1}", re.sub(r"\^(\d+)", r"^{\1}", polynomial)).replace("*", " ")
    paragraphs = ["0 ="]
    for term in re.split(r" (?=[+-] )", re.sub(r"\d{80}(?=\d)", r"\g<0>\\allowbreak ", text)):
        if len(paragraphs[-1]) > _PARAGRAPH:
            paragraphs.append("{}")
        paragraphs[-1] += f" {term}"
    return "\\par\n".join(f"${textwrap.fill(paragraph, 100)}$" for paragraph in paragraphs) + "\\par\\medskip\n"


def _polynomial(equation: Equation, unknowns: Sequence[str]) -> str:
    pieces = []
    for exponents, value in equation:
        pairs = zip(unknowns, exponents, strict=True)
        factors = [name if power == 1 else f"{name}^{power}" for name, power in pairs if power]
        number = [] if abs(value) == 1 and factors else [str(abs(value))]
        pieces.append(("- " if value < 0 else "+ ") + "*".join(number + factors))
    text = " ".join(pieces)
    return text[2:] if text.startswith("+") else "-" + text[2:]
