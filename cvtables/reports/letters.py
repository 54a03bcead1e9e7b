"""The compact letter display: two groups share a letter just where they do not differ."""

import string
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

_ALPHABET = string.ascii_lowercase + string.ascii_uppercase


def letters(different: NDArray[np.bool_]) -> list[str]:
    """Each group's letters, from a symmetric matrix of verdicts. The first group gets "a".

    Past 52, letters take a number (a1, b1, ...), and all are then set apart by spaces.
    """
    held: list[list[str]] = [[] for _ in different]
    cliques = sorted(map(_members, _cover(different)))
    for count, members in enumerate(cliques):
        cycle, place = divmod(count, len(_ALPHABET))
        letter = _ALPHABET[place] + (str(cycle) if cycle else "")
        for group in members:
            held[group].append(letter)
    return [(" " if len(cliques) > len(_ALPHABET) else "").join(own) for own in held]


def _cover(different: NDArray[np.bool_]) -> Iterator[int]:
    """Maximal sets of groups that do not differ, as bits, until every such pair is in one.

    The fewest sets are NP-hard to find, and all maximal ones can be exponentially many. This
    greedy cover makes at most one a pair. Where the groups are in order and the verdicts follow
    that order, it gives the classical underlining.
    """
    alike = [
        int.from_bytes(np.packbits(~row, bitorder="little").tobytes(), "little") & ~(1 << group)
        for group, row in enumerate(different)
    ]
    uncovered = alike.copy()
    for group, neighbours in enumerate(alike):
        if not neighbours:
            yield 1 << group
        while uncovered[group]:
            clique, candidates, useful = 1 << group, neighbours, uncovered[group]
            while candidates:
                choice = candidates & uncovered[group] or candidates & useful or candidates
                member = (choice & -choice).bit_length() - 1
                clique |= 1 << member
                candidates &= alike[member]
                useful |= uncovered[member]
            for member in _members(clique):
                uncovered[member] &= ~clique
            yield clique


def _members(bits: int) -> list[int]:
    members = []
    while bits:
        members.append((bits & -bits).bit_length() - 1)
        bits &= bits - 1
    return members
