"""Which mapped street some typed words name, allowing for abbreviations and a typo."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from itt_core.roads.addresses.words import (
    COMPASS,
    KINDS,
    ORDINALS,
    PREPOSITIONS,
    own_name,
    spellings,
    ways_to_type,
)

# One changed letter in a shorter name makes another street, as Berg and Burg. A longer name than
# the second may hold two typos.
_SHORT_NAME, _LONG_NAME = 4, 13
# Up to this length, real streets often differ by one letter, as Bogenstraße and Logenstraße.
_LOOKALIKE_NAME = 9
# In Italy and Poland, a street named after a person usually goes by the surname alone.
_BY_SURNAME = ("via", "viale", "piazza", "corso", "ulica")
_LONGEST_SHORT_FORM = 5
_LABEL = re.compile(r"[a-z]|[ivx]{2,4}")


class Named(NamedTuple):
    """Mapped names that fit equally well, after so many `edits`. Several streets make a `tie`.

    With `lookalike`, what was typed could as well be another street, which the map lacks.
    """

    names: frozenset[str]
    edits: int = 0
    tie: bool = False
    lookalike: bool = False


class StreetNames:
    """Street names by their spellings, joined without spaces."""

    def __init__(self, names: Iterable[str]) -> None:
        self._whole: dict[str, set[str]] = defaultdict(set)
        self._without_kind: dict[str, set[str]] = defaultdict(set)
        self._spelling: dict[str, tuple[str, ...]] = {}
        for name in names:
            for spelling in (each for words in ways_to_type(name) for each in spellings(words)):
                key = "".join(spelling)
                self._whole[key].add(name)
                self._spelling[key] = spelling
                bare = [word for word in spelling if word not in KINDS]
                if (
                    len(bare) < len(spelling)
                    and set(bare) - COMPASS
                    and not "".join(bare).isdigit()
                ):
                    self._without_kind["".join(bare)].add(key)
        self._keys = list(self._whole)
        self._by_last_word: dict[str, list[str]] = defaultdict(list)
        for key, spelling in self._spelling.items():
            self._by_last_word[spelling[-1]].append(key)

    def exactly(self, words: tuple[str, ...]) -> Named | None:
        """The street that the words spell."""
        typed = ("".join(spelling) for spelling in spellings(words))
        return self._named({key for key in typed if key in self._whole}, 0)

    def nearly(self, words: tuple[str, ...]) -> Named | None:
        """The street that the words name with its kind left out, a typo or a short first name."""
        typed = spellings(words)
        keys = {key for each in typed for key in self._without_kind.get("".join(each), ())}
        if keys:
            return self._named(keys, 1)
        by_edits: dict[int, set[str]] = defaultdict(set)
        for mended in _with_ordinal_mended(words):
            by_edits[1] |= {"".join(each) for each in spellings(mended)} & self._whole.keys()
        for spelling in {*typed, words}:
            near = process.extract(
                "".join(spelling), self._keys, scorer=OSA.distance, score_cutoff=2, limit=None
            )
            for key, edits, _ in near:
                if _is_typo(spelling, self._spelling[key], edits):
                    by_edits[edits].add(key)
        if not any(by_edits.values()):
            return self._shortened(typed)
        fewest = min(edits for edits, keys in by_edits.items() if keys)
        named = self._named(by_edits[fewest], max(fewest, 1))
        meant = {own_name(self._spelling[key]) for key in by_edits[fewest]}
        changed = meant.isdisjoint(map(own_name, typed))
        short = any(0 < len(name) <= _LOOKALIKE_NAME for name in meant)
        # Am Linsenbühl and Im Linsenbühl are two streets, as are Hasengarten and Rosengarten.
        leads = {self._spelling[key][0] for key in by_edits[fewest]}
        other_lead = words[0] in PREPOSITIONS - leads and leads <= PREPOSITIONS
        return named and named._replace(lookalike=other_lead or (changed and (short or fewest > 1)))

    def _shortened(self, typed: tuple[tuple[str, ...], ...]) -> Named | None:
        keys = {
            key
            for spelling in typed
            for key in self._by_last_word.get(spelling[-1], ())
            if _is_short_for(spelling, self._spelling[key])
        }
        named = self._named(keys, 1)
        return named and named._replace(lookalike=True)

    def _named(self, keys: set[str], edits: int) -> Named | None:
        groups = [frozenset(self._whole[key]) for key in keys]
        if not groups:
            return None
        names = frozenset().union(*groups)
        return Named(names, edits, tie=names not in groups)


def _with_ordinal_mended(words: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """The words with one that is a letter away from `fifth` or the like put right."""
    for at, word in enumerate(words):
        for ordinal in ORDINALS:
            if OSA.distance(word, ordinal, score_cutoff=1) == 1:
                yield (*words[:at], ordinal, *words[at + 1 :])


def _is_short_for(typed: tuple[str, ...], mapped: tuple[str, ...]) -> bool:
    """Whether only first names are cut short or left out: `Fr.-Ebert-Anlage`, `Via Garibaldi`."""
    if len(typed) != len(mapped):
        return mapped[0] in _BY_SURNAME and typed == (mapped[0], mapped[-1])
    names = [at for at, word in enumerate(mapped) if own_name((word,))]
    return all(
        word == whole
        or (at in names[:-1] and len(word) <= _LONGEST_SHORT_FORM and whole.startswith(word))
        for at, (word, whole) in enumerate(zip(typed, mapped, strict=True))
    )


def _is_typo(typed: tuple[str, ...], mapped: tuple[str, ...], edits: int) -> bool:
    """Whether a difference of so many edits is a slip of the hand, and not another street."""
    text, name = "".join(typed), own_name(mapped)
    if re.findall(r"\d+", text) != re.findall(r"\d+", "".join(mapped)):
        return False
    # A lone letter or a Roman numeral tells streets apart: W 38th and E 38th, João II and João IV.
    if [*filter(_LABEL.fullmatch, typed)] != [*filter(_LABEL.fullmatch, mapped)]:
        return False
    sides, mapped_sides = COMPASS.intersection(typed), COMPASS.intersection(mapped)
    if sides != mapped_sides and (sides or edits > 1):
        return False
    if edits > 1:
        return len(name) >= _LONG_NAME
    if len(name) > _SHORT_NAME or own_name(typed) == name:
        return True
    # A short name stands whole beside a mistyped word, or has the same letters give or take one.
    same_letters = sorted(text) == sorted("".join(mapped)) or len(text) != len("".join(mapped))
    return not name or name in typed or (len(name) > 2 and (name in text or same_letters))
