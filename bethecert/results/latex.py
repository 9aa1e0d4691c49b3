"""The frame of every LaTeX export."""

from collections.abc import Iterable, Iterator

_SYMBOLS = {letter: "\\" + letter for letter in "_{}%#$"} | {letter: f"${letter}$" for letter in "<>|*[]"}
_SYMBOLS |= {"−": "$-$", "±": r"$\pm$", "^": r"\^{}", "Δ": r"$\Delta$", "π": r"$\pi$", "φ": r"$\varphi$"}
_SYMBOLS |= {"λ": r"$\lambda$", "γ": r"$\gamma$", "η": r"$\eta$", "Σ": r"$\Sigma$", "₁": "$_1$"}
_SYMBOLS |= {"\\": r"\textbackslash{}", "~": r"\~{}", '"': "''", "!": "!", "?": "?", "@": "@"}
_SYMBOLS |= {"&": r"\symbol{38}"}  # `check` takes a line with ampersands for a row of the table


def document(body: Iterable[str]) -> Iterator[str]:
    """A whole document around `body`, which needs only standard packages."""
    yield "\\documentclass{article}\n\\usepackage[margin=15mm,landscape]{geometry}\n"
    yield "\\usepackage{amsmath,array,longtable}\n\\setlength{\\parindent}{0pt}\n\\begin{document}\n\\small\n"
    yield from body
    yield "\\end{document}\n"


def escaped(text: str) -> str:
    """Free text with nothing in it that TeX would act on."""
    return "".join(
        letter if letter.isascii() and (letter.isalnum() or letter in " .,:;()=+-/'") else _SYMBOLS.get(letter, " ")
        for letter in text
    )
