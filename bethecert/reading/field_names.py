"""What the name of a column, a field or an array says of its content."""

import re
from functools import lru_cache
from typing import NamedTuple

from bethecert.reading.spelling import plain_spelling

EVERYTHING = "*"

_ROOT = re.compile(r"roots?|rapidit(?:y|ies)|lam(?:b?das?)?|lams|λs?|zeros?")
_LETTER = re.compile(r"[luvwxyz]s?|[UXZr]|mu|μ")
_MOMENTUM = re.compile(r"(?:quasi|pseudo)?moment(?:um|a)|[kp]s?")
_PHASE = re.compile(r"phases?|expi[kp]|ei[kp]")
_KEY = re.compile(
    r"(?:solution|sol|set|state|eigenstate|level|config|configuration|path)(?:id|no|index|idx|number)?|id"
)
_COUNTER = re.compile(r"(?:root|rapidity)?(?:index|idx|no|nr|num|number|id)|[ijn]|unnamed|row|label|name")
# These name no roots even if they hold a list. The others may, as in `singular = [...]`.
_OTHER_LIST = re.compile(
    r"[EIJ]|\w*(?:energy|energies|residuals?|errors?|tolerance|quantumnumbers?|time)\w*|eigenvalues?|qns?|rigged\w*"
    r"|riggings?|multiplicit(?:y|ies)|shape|columns|index|meta(?:data)?|param(?:eter)?s|settings|options|schema|notes?"
    r"|delta|Δ|anisotropy|twist|fields|chain|hamiltonian|H"
)
_OTHER = re.compile(
    rf"{_OTHER_LIST.pattern}|[LMNPST]|[NM][a-z]|length|sites|magnons|size|spin|sz|kind|type|status|tableau|open|boundary|bc|hN"
    r"|convention|format|version|string\w*|err|rco|res|tol|eps|norm|abs|arg|cond\w*|iter\w*|steps|seed|digits|precision"
    r"|dtype|count|total\w*|method|comments?|date|author|title|elapsed|converged|success|physical"
    r"|singular|verdict"
)
_SIDES = {"re": 0, "real": 0, "reals": 0, "ℜ": 0, "im": 1, "imag": 1, "imags": 1, "imaginary": 1, "ℑ": 1}
_GLUED = re.compile(r"(real|re|imaginary|imag|im)(.+)|(.+?)(real|re|imaginary|imag|im|r|i)")
_SERIES = ({"lambda", "lam", "λ", "mu", "μ", "nu", "ν"}, {"p", "q"}, {"k", "q"})
"""Letters that name the roots of one set in turn."""
_FILLERS = {"part", "parts", "bethe", "of", "the", "subscript"}


class Name(NamedTuple):
    """`Re λ_2` has the stem "λ", the number "2" and the side 0. An imaginary part has the side 1."""

    stem: str
    number: str
    side: int | None


class Selection(NamedTuple):
    """The positions of each root, or of its real and imaginary parts, and the stems that could be taken instead.

    It is `evident` if the names leave little doubt that they head columns of roots.
    """

    roots: tuple[tuple[int | None, ...], ...]
    rivals: tuple[str, ...]
    evident: bool


@lru_cache(maxsize=4096)
def analysed(text: str) -> Name:
    """The pieces of a name."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain_spelling(text[:200]))
    words = [word if len(word) == 1 else word.lower() for word in re.findall(r"[^\W\d_]+|[0-9]+", spaced)]
    index = " ".join(word for word in words if word.isdigit())
    words = [word for word in words if not word.isdigit() and word not in _FILLERS]
    side = next((_SIDES[word] for word in words if word in _SIDES), None)
    words = [word for word in words if word not in _SIDES]
    if len(words) == 2 and words[1] in ("i", "j", "k", "n", "a", "alpha") and _is_root_like(words[0]):
        words.pop()
    stem = "".join(words)
    glued = _GLUED.fullmatch(stem) if side is None else None
    if glued and _is_root_like(glued[2] or glued[3]):
        return Name(glued[2] or glued[3], index, int((glued[1] or glued[4])[0] == "i"))
    return Name(stem, index, side)


def _is_root_like(stem: str) -> bool:
    return any(pattern.fullmatch(stem) for pattern in (_ROOT, _LETTER, _MOMENTUM, _PHASE))


def is_key(text: str) -> bool:
    """Whether it names the set that a row belongs to."""
    name = analysed(text)
    return bool(_KEY.fullmatch(name.stem)) and not name.number


def is_other(text: str) -> bool:
    """Whether it is known to name something that is no root."""
    stem = analysed(text).stem
    return bool(_OTHER.fullmatch(stem) or _COUNTER.fullmatch(stem) or re.search(r" \(?[ELMN]$", text))


def is_root(text: str) -> bool:
    """Whether it is a usual name for roots."""
    name = analysed(text)
    return _is_root_like(name.stem) or (name.side is not None and not name.stem) or "root" in name.stem


def _rank(text: str, listed: bool, convention: str | None) -> float:
    """Lower for a likelier name of roots, and 9 for a name of something else."""
    stem, index, side = analysed(text)
    marked = bool(index) or side is not None
    if not text:
        return 1 if listed else 5
    if (is_momentum := _MOMENTUM.fullmatch(stem)) or _PHASE.fullmatch(stem):
        if convention == ("momenta" if is_momentum else "phases"):
            return -1 if marked or listed else 1.5
        return 3.5 if marked or listed else 7
    if _ROOT.fullmatch(stem) or (not stem and side is not None):
        return 0 if marked or listed else 1.5
    if _OTHER_LIST.fullmatch(stem) if listed else is_other(text) or is_key(text) or not (stem or index):
        return 9
    if listed:
        return 0.5 if "root" in stem or "rapidit" in stem else 3
    return 1 if marked and _LETTER.fullmatch(stem) else 2 if marked else 4


@lru_cache(maxsize=256)
def select(names: tuple[str, ...], listed: tuple[bool, ...], convention: str | None, stem: str | None) -> Selection:
    """The fields that hold the roots: those with this `stem` if there are any, or else the likeliest.

    `listed` tells which values are lists. The `convention` makes its own names the likeliest, such as k1 and k2.
    """
    parts = list(map(analysed, names))
    ranks = [_rank(name, many, convention) for name, many in zip(names, listed, strict=True)]
    if "hN" in names or [part.stem for part in parts].count("h") == 1:
        ranks = [9 if part[:2] == ("h", "1") else rank for part, rank in zip(parts, ranks, strict=True)]
    best = min((rank for rank in ranks if rank < 9), default=None)
    taken = [at for at, rank in enumerate(ranks) if rank == best]
    lists = [at for at, rank in enumerate(ranks) if listed[at] and rank <= 3]
    if lists and (best == 1.5 or (best == 2 and len(taken) == 1)):
        taken = lists
    elif best is not None and 0 <= best <= 1:  # every list with a name of roots is read
        taken = sorted({*taken, *(at for at in lists if ranks[at] <= 1)})
    if len(taken) == 1 and not lists:
        letters = {at: part.stem for at, part in enumerate(parts) if part[1:] == ("", None)}
        series = {stem for series in _SERIES if letters.get(taken[0]) in series for stem in series}
        taken = [at for at, letter in letters.items() if letter in series] or taken
    others = sorted((at for at, rank in enumerate(ranks) if rank < 9), key=ranks.__getitem__)
    rivals = tuple(dict.fromkeys(parts[at].stem for at in others)) if len({parts[at].stem for at in others}) > 1 else ()
    if stem == EVERYTHING:
        taken = sorted(others) or list(range(len(names)))
    elif stem is not None:
        taken = [at for at, part in enumerate(parts) if part.stem == stem] or taken
    roots = paired([parts[at] for at in taken], taken)
    indexed = len(taken) > 1 or any(parts[at].number and parts[at].stem for at in taken)
    return Selection(roots, rivals, best is not None and (best <= 1 or best == 3.5) and indexed)


def paired(names: list[Name], positions: list[int]) -> tuple[tuple[int | None, ...], ...]:
    """The positions, with each real part beside its imaginary one. None stands for a real part that is lacking."""
    roots: list[list[int | None]] = []
    waiting: dict[Name, list[list[int | None]]] = {}
    for name, position in zip(names, positions, strict=True):
        if name.side is None:
            roots.append([position])
        elif partners := waiting.get(name._replace(side=1 - name.side)):
            partners.pop()[name.side] = position
        else:
            roots.append([None, position] if name.side else [position, None])
            waiting.setdefault(name, []).append(roots[-1])
    return tuple(tuple(root[:1] if root[-1] is None else root) for root in roots)


@lru_cache(maxsize=256)
def coefficients(names: tuple[str, ...]) -> list[int] | None:
    """The positions of q0, q1, ..., if these are the unknowns of a system that `ideal` exports."""
    if "q0" not in names and not {"c", "p0"} <= set(names):
        return None
    found: list[int] = []
    positions = {name: at for at, name in enumerate(names)}
    while f"q{len(found)}" in positions:
        found.append(positions[f"q{len(found)}"])
    return found
