from collections import Counter
from itertools import combinations_with_replacement
from math import comb, prod

import numpy as np
import pytest

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.labels.tableau import rigged_configuration, tableau_of_single_strings
from bethecert.homotopy.systems.words import tableaux


def bethe_takahashi(length, content):
    numbers = Counter(content)
    vacancy = {size: length - 2 * sum(min(size, other) for other in content) for size in numbers}
    return prod(comb(vacancy[size] + number, number) for size, number in numbers.items())


@pytest.mark.parametrize("length", range(2, 13))
def test_the_bijection_gives_the_bethe_takahashi_numbers(length):
    for magnons in range(length // 2 + 1):
        words = tableaux(length, [magnons], np.arange(Sector(length, magnons).expected)).astype(str)
        images = {rigged_configuration(word) for word in words}
        assert len(images) == len(words)
        assert all(0 <= string.rigging <= string.vacancy for image in images for string in image)
        contents = Counter(tuple(string.length for string in image) for image in images)
        assert contents == {content: bethe_takahashi(length, content) for content in contents}
        assert {sum(content) for content in contents} == {magnons}


def test_single_strings_invert():
    for riggings in combinations_with_replacement(range(5), 3):
        image = rigged_configuration(tableau_of_single_strings(10, riggings))
        assert sorted(image) == [(1, rigging, 4) for rigging in riggings]
