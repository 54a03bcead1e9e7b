import itertools

import numpy as np
import pytest

from cvtables.reports.letters import letters


def shared(marks):
    sets = [mark.split() if " " in "".join(marks) or mark[1:].isdigit() else mark for mark in marks]
    places = {letter: place for place, letter in enumerate({x for own in sets for x in own})}
    held = np.zeros((len(marks), len(places)), np.float32)
    for group, own in enumerate(sets):
        held[group, [places[letter] for letter in own]] = 1
    return held @ held.T > 0


def test_every_pattern_of_five_groups():
    for verdicts in itertools.product((False, True), repeat=10):
        different = np.zeros((5, 5), bool)
        different[np.triu_indices(5, 1)] = verdicts
        different |= different.T
        assert (shared(letters(different)) == ~different).all()


def test_ordered_groups_get_the_classical_underlining():
    different = np.abs(np.subtract.outer(*[np.array([0, 1, 2, 3, 9])] * 2)) > 2
    assert letters(different) == ["a", "ab", "ab", "b", "c"]


@pytest.mark.parametrize("density", [0.02, 0.5, 1.0])
def test_large_random_patterns(density):
    different = np.triu(np.random.default_rng(0).random((200, 200)) < density, 1)
    different |= different.T
    assert (shared(letters(different)) == ~different).all()


def test_a_thousand_groups_with_exponentially_many_cliques():
    groups = np.arange(1000)
    different = groups[:, None] == groups ^ 1
    assert (shared(letters(different)) == ~different).all()
