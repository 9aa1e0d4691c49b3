"""Each program's own spelling of signs, spaces and brackets, replaced by a plain one. Lines stay where they are."""

import re
from typing import Any

from bethecert.reading.typesetting import without_typesetting

_LETTERS = str.maketrans(
    dict.fromkeys("−–—‒﹣－‐‑", "-")
    | dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("\u200b\ufeff\u2062“”‘’", "")
    | dict.fromkeys("×·⋅∗", "*")
    | dict.fromkeys("ⅈ𝑖\uf74e", "i")
    | dict.fromkeys("⎡⎢⎣", "[")
    | dict.fromkeys("⎤⎥⎦", "]")
    | dict.fromkeys("…⋯⋮⋱", "...")
    | dict.fromkeys("→\uf522", "->")
    | dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
    | dict(zip("０１２３４５６７８９．", "0123456789.", strict=True))
    | dict(zip("（）［］｛｝；", "()[]{};", strict=True))
    | {"∞": "inf", "≈": "=", "，": ",", "＋": "+", "½": "(1/2)", "│": "|"}
)
_UNUSUAL = re.compile(r"[^\w\n ,.;:=()\[\]{}*+-]|[^\x00-\x7f]|\+-| and |Vector")
_RAISED = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")

_COMMANDS = {
    **dict.fromkeys(("[ImaginaryI]", "[ImaginaryJ]", "imath"), "i"),
    **dict.fromkeys(("[PlusMinus]", "pm"), "±"),
    **dict.fromkeys(("[Rule]", "to", "rightarrow", "mapsto"), "->"),
    **dict.fromkeys(("times", "cdot", "*", "[Times]"), "*"),
    **dict.fromkeys(("dots", "ldots", "cdots", "vdots"), "..."),
    **dict.fromkeys(("approx", "simeq"), "="),
    **dict.fromkeys((" ", ";", ":", "[InvisibleTimes]", "[NonBreakingSpace]"), " "),
    **dict.fromkeys(("quad", "qquad"), "   "),
    **dict.fromkeys((",", "!", "(", ")", "[", "]", "[VeryThinSpace]", "[ThinSpace]", "[InvisibleSpace]"), ""),
    **dict.fromkeys(("left", "right", "big", "Big", "bigl", "bigr", "Bigl", "Bigr", "displaystyle", "rm"), ""),
    **dict.fromkeys(("hline", "centering", "endhead", "pmatrix"), ""),
    **{"mp": "∓", "{": "{", "}": "}", "_": "_", "[Pi]": "Pi", "[Infinity]": "inf", "[Lambda]": "λ", "[Sqrt]": "√"},
}


def _command(match: re.Match[str]) -> str:
    return _COMMANDS.get(match[1], match[1][1:-1] if match[1][0] == "[" else match[0])


# What must occur in the text, the pattern, and its replacement.
_PHRASES: list[tuple[str, str, Any]] = [
    ("\x1b", r"\x1b\[[0-9;]{0,20}m", ""),
    ("\\", r"\\(?:begin|end)\{\w*matrix\}", ""),
    ("\\", r"\\(?:begin|end)\{[\w*]{1,20}\}(?:\[\w{0,4}!?\])?", ""),
    ("\\rm", r"\{\\rm (\w+)\}", r"\1"),
    ("frac", r"(\\[dt]?frac) ?([0-9i])", r"\1{\2}"),
    ("frac", r"(\\[dt]?frac\{[^{}\n]{0,40}\}) ?([0-9])", r"\1{\2}"),
    ("\\", r"\\(\\|\[[A-Z][A-Za-z]{1,30}\]|[A-Za-z]++|.)", _command),
    ("$", r"\$\{([^{}$\n]*+(?:\{[^{}$\n]*+\}[^{}$\n]*+)*+)\}\$", r"\1"),
    ("$", r"\$", ""),
    ("10^", r"(?<=[0-9.]) ?\* ?10\^(?:\{([+-]?[0-9]+)\}|\(([+-]?[0-9]+)\)|([+-]?[0-9]+))", r"e\1\2\3"),
    (" and ", r"(?<=[0-9iI)}]),? and (?=[0-9+±\\-])", ", "),
    ("+/-", r"\+/-", "±"),
    ("Vector[", r"Vector\[(?:row|column)\]", "Vector"),
    ("<", r"(?<![^ \n=])<(?!\|)([^<>\n|]*,[^<>\n|]*)(?<!-)>", r"[\1]"),
    ("<|", r"<\|", "{"),
    ("|>", r"\|>", "}"),
    ("\n\t", r"(?<=[,\[{(]\n)\t+", " "),
]


def plain_spelling(text: str) -> str:
    """`text` as the grammar expects it. Here +- means ±."""
    if not _UNUSUAL.search(text):
        return text
    if not text.isascii():
        text = re.sub("[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda match: "^" + match[0].translate(_RAISED), text)
        text = text.translate(_LETTERS)
    text = re.sub("[\f\v]", " ", without_typesetting(text)).replace('"', "").replace("'", "").replace("~", "")
    for sign, pattern, plain in _PHRASES:
        if sign in text:
            text = re.sub(pattern, plain, text)
    return text.replace("+-", "±")
