"""A document as a sheet: its innermost lists as rows, in blocks. Which rows make a set is not yet decided."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from typing import cast

from bethecert.algebra.chains.chain import Chain
from bethecert.reading import field_names as names
from bethecert.reading.fields.named_values import Picker
from bethecert.reading.fields.prose import data_of
from bethecert.reading.input_limits import check_nesting
from bethecert.reading.nodes import (
    Cell,
    Group,
    Node,
    Pair,
    Record,
    Row,
    Word,
    are_numbers,
    failure_of,
    from_parts,
    is_real,
    is_whole,
    real_part,
)
from bethecert.reading.root_sets import Wishes
from bethecert.reading.syntax.documents import Document, Statement
from bethecert.reading.written_numbers import ZERO, Complex, Real

_MOST_NOTED = 20


@dataclass
class Sheet:
    """Rows, with notes on what is not in them, and the names of the fields that are `taken` as roots.

    `rivals` are the stems of names that could be, and `usual_names` are such as u1, u2. The table may be our `own`.
    """

    rows: list[Row]
    notes: set[str] = field(default_factory=set)
    taken: tuple[str, ...] = ()
    length: int | None = None
    convention: str | None = None
    rivals: tuple[str, ...] = ()
    chain: Chain | None = None
    usual_names: bool = False
    own: bool = False


def make_sheet(document: Document, wishes: Wishes, stem: str | None = None) -> Sheet:
    """The rows under the fields with this stem, or under the likeliest."""
    picker, blocks = Picker(document.reader, wishes, stem), count(1)
    trees, texts = _trees(document.statements, picker)
    several = sum(tree is not None for tree in trees) > 1
    rows: list[Row] = []
    notes: set[str] = set()
    labels: set[str] = set()
    block = 0
    for tree in trees:
        if tree is None or (tree.label in labels and not tree.keys):
            block, labels = next(blocks), set()
        if tree is not None:
            labels |= {tree.label} if tree.label and re.search(r"[^\W\d].*[0-9]", tree.label) else set()
            rows += _rows(tree, block, blocks, int(several), notes)
    notes |= {f"line {line} is passed over as text" for line in texts[:_MOST_NOTED]}
    if texts[_MOST_NOTED:]:
        notes.add(f"so are {len(texts) - _MOST_NOTED} more lines of text, up to line {texts[-1]}")
    left = [name for name in picker.left if name not in picker.taken]
    if picker.taken and any(left) and "convention" not in left:
        notes.add(f"the roots are read from {_listing(picker.taken)}, and not from {_listing(left)}")
    notes |= document.reader.notes
    usual = any(names.is_root(name) and names.analysed(name).number for name in picker.taken)
    own = {"magnons", "hamiltonian", "convention"} <= set(picker.left)
    chain = picker.stated.chain(wishes.chain) if own else picker.stated.suggested(wishes, notes)
    return Sheet(
        rows, notes, tuple(picker.taken), picker.length, picker.convention, tuple(picker.rivals), chain, usual, own
    )


def _listing(heads: Iterable[str]) -> str:
    shown = [repr(head[:30]) for head in heads if head] or ["the unnamed numbers"]
    return ", ".join(shown[:8]) + (", ..." if shown[8:] else "")


def _trees(statements: list[Statement], picker: Picker) -> tuple[list[Group | None], list[int | None]]:
    """The statements that hold data, with None for each gap, and the lines that are text."""
    trees: list[Group | None] = []
    texts: list[int | None] = []
    lone: list[int] = []
    after_data = False
    for node, line, text in statements:
        if node is None:
            trees.append(None)
            continue
        tree = picker.plain(node, line)
        if tree is not None and not isinstance(tree, Group):
            tree = Group([tree], line)
        if tree is not None and text is not None:
            if isinstance(node, Record) and tree.keys is not None:
                tree = replace(tree, label=next((name for name in node.names if name not in tree.keys), None), keys={})
            tree = data_of(tree, text, after_data)
            if tree is not None and _is_lone(tree):
                lone.append(len(trees))
        if tree is not None:
            trees.append(tree)
            after_data = True
        elif text is None or re.search(r"[^\W_]", text):
            trees.append(None)
            texts += [line] * (line is not None)
    if len(lone) < sum(tree is not None for tree in trees):
        singles = all(len(tree.items) == 1 and not isinstance(tree.items[0], Group) for tree in trees if tree)
        for at in lone:
            if (tree := trees[at]) and not (
                singles and ((real_part(tree.items[0]).place or -3) <= -3 or tree.keys == {})
            ):
                texts.append(tree.line)
                trees[at] = None
    return trees, sorted(texts, key=lambda line: line or 0)


def _is_lone(tree: Group) -> bool:
    """One real number after a word that is no name of a root: among rows of roots, it is a remark."""
    if len(tree.items) != 1 or not is_real(tree.items[0]) or not tree.label or tree.label[0].isdigit():
        return False
    return not names.is_root(tree.label.split()[-1]) and not names.analysed(tree.label).number


def _rows(tree: Group, block: int, blocks: Iterator[int], depth: int, notes: set[str]) -> Iterator[Row]:
    """`depth` counts the lists around the tree, with a file of several statements as one."""
    check_nesting(depth, tree.line)
    if not tree.bare and (counted := _multiplicities(tree)) is not None:
        notes.add("(a, 1) is read as a root and its multiplicity")
        tree = replace(tree, items=[root for root, times in counted for _ in range(int(times.value))])
    lists = [item for item in tree.items if isinstance(item, Group)]
    if not lists:
        cells = cast("list[Cell]", [failure_of(item) if isinstance(item, Word) else item for item in tree.items])
        padded = tree.upright and len(cells) <= 2
        yield Row(cells, tree.line, tree.label, tree.bare, padded, tree.keys, tree.polynomial, tree.beside, block)
        return
    if len(lists) < len(tree.items):
        yield from _rows(_unmixed(tree, lists, notes), block, blocks, depth, notes)
        return
    if len(lists) == 1 and (tree.bare or tree.keys is not None):  # a line that is one list
        inner = replace(lists[0], label=lists[0].label or tree.label, upright=lists[0].upright or tree.upright)
        yield from _rows(replace(inner, beside=tree.beside + inner.beside), block, blocks, depth, notes)
        return
    block, depth = next(blocks), depth + (not tree.bare or len(lists) > 1)
    sizes = {len(inner.items) for inner in lists}
    upright = sizes in ({1}, {2}) and (depth > 1 or tree.upright)
    for inner in lists:
        stands = upright or (inner.upright and (inner.keys is not None or sizes != {2}))
        line, label, beside = inner.line or tree.line, inner.label or tree.label, tree.beside + inner.beside
        placed = Group(inner.items, line, label, inner.bare, stands, inner.keys, inner.polynomial, beside)
        yield from _rows(placed, block, blocks, depth, notes)


def _multiplicities(tree: Group) -> list[tuple[Complex, Real]] | None:
    """Each root and its multiplicity, if it is a list such as Sage's roots() gives."""
    pairs: list[tuple[Complex, Real]] = []
    telling = False
    for item in tree.items:
        if isinstance(item, Pair):
            pairs.append(((item[0], ZERO), item[1]))
        elif isinstance(item, Group) and len(item.items) == 2 and are_numbers(item.items) and is_real(item.items[1]):
            pairs.append((item.items[0], item.items[1][0]))
        else:
            return None
        if pairs[-1][1][:2] not in ((1, 0), (2, 0)):
            return None
        telling = telling or isinstance(item, Pair) or not is_real(pairs[-1][0])
    return pairs if telling else None


def _unmixed(tree: Group, lists: list[Group], notes: set[str]) -> Group:
    """A list of both numbers and lists, as one of either."""
    loose = [item for item in tree.items if not isinstance(item, Group)]
    numbers = [item for item in loose if isinstance(item, tuple) and not isinstance(item, Pair)]
    labels = [item for item in loose if isinstance(item, Word) or is_whole(item)]
    parts = all(len(inner.items) == 2 and all(map(is_real, inner.items)) for inner in lists)
    beside = [item for item in numbers if not is_whole(item)]
    plain = len(loose) == len(beside) + len(labels) and all(map(is_real, beside))
    if len(lists) == 1 and len(loose) <= 3 and plain:
        if beside:
            notes.add("numbers that stand beside a list are read as its energy or momentum")
        label = labels and (labels[0].text if isinstance(labels[0], Word) else str(labels[0][0].value))
        asides = tree.beside + tuple(real for real, _ in beside)
        return replace(tree, items=lists, label=tree.label or label or None, bare=True, beside=asides)
    if parts and numbers:
        notes.add("each [a, b] among numbers is read as a + bi")
        return replace(tree, items=[from_parts(*x.items) if isinstance(x, Group) else x for x in tree.items])

    def listed(item: Node) -> Group:
        if isinstance(item, Pair):
            return Group([(part, ZERO) for part in item], tree.line)
        return item if isinstance(item, Group) else Group([item], tree.line)

    return replace(tree, items=list(map(listed, tree.items)))
