"""Finds the names most like a word, as difflib would, without comparing it with each of thousands.

difflib matches no more letters than the longest common subsequence holds. That length is quick to
find for all names at once, so only the few names that could win are given to difflib.
"""

import difflib
from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache

_CUTOFF = 0.7
_MOST_FOUND = 3
_MOST_COMPARED = 40
_WORD_BITS = 64


class Names:
    """Case does not count. Get one from `index_of`."""

    def __init__(self, known: tuple[str, ...]) -> None:
        self.by_folded = {name.casefold(): name for name in known}
        self._in_order = sorted(self.by_folded)
        many = len(self.by_folded) > _MOST_COMPARED
        self._subsequences = _Subsequences(list(self.by_folded)) if many else None

    def most_like(self, word: str) -> list[str]:
        """Up to three equally good names, folded as the word must be. None if none is near."""
        hopefuls: Iterator[tuple[float, str]]
        if self._subsequences:
            hopefuls = self._subsequences.hopefuls(word)
        else:
            hopefuls = ((1.0, name) for name in reversed(self._in_order))
        matcher = difflib.SequenceMatcher(b=word)
        found: list[tuple[float, str]] = []
        for at_best, name in hopefuls:
            least = found[0][0] if found else _CUTOFF
            if at_best < least or (len(found) == _MOST_FOUND and (at_best, name) < found[-1]):
                break
            matcher.set_seq1(name)
            if matcher.quick_ratio() >= least and (ratio := matcher.ratio()) >= least:
                equals = [each for each in found if each[0] == ratio]
                found = sorted([*equals, (ratio, name)], reverse=True)[:_MOST_FOUND]
        return [name for _, name in found]

    def starting_with(self, stem: str) -> list[str]:
        """The first three, folded."""
        first = bisect_left(self._in_order, stem)
        following = self._in_order[first : first + _MOST_FOUND]
        return [name for name in following if name.startswith(stem)]


@lru_cache(maxsize=4)
def index_of(known: tuple[str, ...]) -> Names:
    """A file with one misnamed tag often has hundreds, so the latest few are kept."""
    return Names(known)


class _Subsequences:
    """Hyyrö's bit-parallel method, with one bit for each letter of the word."""

    def __init__(self, folded: list[str]) -> None:
        import numpy as np  # a short list never needs it

        self._names = sorted(folded, key=len, reverse=True)
        self._lengths = np.array([len(name) for name in self._names])
        self._ranks = np.argsort(sorted(range(len(folded)), key=self._names.__getitem__))
        self._codes = {letter: code for code, letter in enumerate(set("".join(folded)))}
        columns: list[list[int]] = [[] for _ in self._names[0]]
        for name in self._names:
            for column, letter in zip(columns, name, strict=False):
                column.append(self._codes[letter])
        self._columns = [np.array(column, np.intp) for column in columns]

    def hopefuls(self, word: str) -> Iterator[tuple[float, str]]:
        """The likeliest names, each with a ratio that it cannot exceed, from the highest down."""
        import numpy as np

        masks = np.zeros(len(self._codes), np.uint64)
        for place, letter in enumerate(word[:_WORD_BITS]):
            if letter in self._codes:
                masks[self._codes[letter]] |= np.uint64(1 << place)
        unmatched = ~np.zeros(len(self._names), np.uint64)
        for column in self._columns:
            bits = unmatched[: len(column)]
            matches = masks.take(column) & bits
            np.bitwise_or(bits + matches, bits - matches, out=bits)
        common = np.bitwise_count(~unmatched).astype(np.intp) + len(word[_WORD_BITS:])
        at_best = 2.0 * common / np.maximum(self._lengths + len(word), 1)
        least = np.partition(at_best, -_MOST_COMPARED)[-_MOST_COMPARED]
        near = np.flatnonzero(at_best >= max(least, _CUTOFF))
        order = near[np.lexsort((self._ranks[near], at_best[near]))]
        for index in order[::-1][:_MOST_COMPARED].tolist():
            yield float(at_best[index]), self._names[index]
