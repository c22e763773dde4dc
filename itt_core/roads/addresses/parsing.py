"""The ways to split a typed address into a house number, a street and the rest.

Which words are the street cannot be told without the map, so every fair reading is offered. A
street is never just a part of a longer name: it ends at a comma, a number, a postcode or a town.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from itt_core.roads.addresses.words import (
    PREPOSITIONS,
    house_number,
    is_kind,
    is_whole_name,
    words_of,
)

Words = tuple[str, ...]

_LONGEST_TEXT = 300
_INSIDE = r"suites?|ste|apt|apartment|unit|flat|room|rm|floor|flr|fl|whg|wohnung|etage|piso|andar"
_UNIT = re.compile(
    rf"\b(?:{_INSIDE})\b\.?\s*#?\s*(?:\w?\d{{1,4}}[a-z]?|[a-z])(?![\w-])"
    rf"|\b\d{{1,3}}(?:st|nd|rd|th|\.|º)\s*(?:{_INSIDE}|og|stock)\b\.?"
    r"|(?<=\S)\s*#\s*\w+\s*(?=,|$)|\bc/o\b[^,]*,",
    re.IGNORECASE,
)
_NUMBER_SIGN = re.compile(r"\b(?:nr|no|n\.?[º°]|hausnummer|number)\.?\s*(?=\d)", re.IGNORECASE)
_POSTCODE = re.compile(
    r"\b(?:\d{5}(?:-\d{3,4})?|\d{4}-\d{3}|\d{6}|[a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}"
    r"|[a-z]\d[a-z] ?\d[a-z]\d)\b",
    re.IGNORECASE,
)
_SHORT_POSTCODE = re.compile(r"\b\d{4}(?: ?[A-Z]{2})?\b")
# A number may have a letter, a fraction, a range or a word such as `bis` behind it.
_NUMBER = re.compile(r"(?<![\d/-])(?!1/2)\d{1,5}(?!\d)")
_SUFFIX = re.compile(
    r"(?:\s?-?\s?[a-z](?:-[a-z])?\b|\s+1/2|\s?½|\s?[-–/]\s?\d+[a-z]?\b|\s+(?:bis|ter|rear|front)\b(?:-\w\b)?)",
    re.IGNORECASE,
)
_LEGAL_FORMS = {"gmbh", "ag", "kg", "ohg", "gbr", "ug", "bv", "nv", "vof", "lda", "srl", "spa"}
_LEGAL_FORMS |= {"sarl", "sas", "sl", "ltd", "llc", "inc", "plc"}
_LEADING_KINDS = {"rua", "rue", "calle", "via", "viale", "avenida", "travessa", "piazza", "ul"}
# The words that make one street's name of another's: Alte Bergstraße, Hinter der Hauptstraße.
_QUALIFIER = re.compile(
    r"(?:alt|neu|ober|unter|mittler|klein|gross|hinter|vorder|inner|aeusser|\w+lich)(?:e[mnrs]?)?"
    r"|de[mnrs]?|van|von|oude|nieuwe|korte|lange|grote|eerste|tweede|derde|sankt|sint|st"
)


class Reading(NamedTuple):
    """`number` is empty where none was typed. `rest` holds the later parts that may be a town."""

    number: str
    street: Words
    postcode: str
    rest: tuple[Words, ...]


def readings(address: str, is_town: Callable[[Words], bool]) -> Iterator[Reading]:
    """The readings of an address. `is_town` tells whether some words are known places."""
    text = _UNIT.sub(",", re.sub(r"[;|\n()]|\s[-–]\s(?!\d)", ",", address[:_LONGEST_TEXT]))
    text = _NUMBER_SIGN.sub("", text)
    numbers = list(_NUMBER.finditer(text))
    for number in numbers:
        before, end = text[: number.start()], number.end()
        suffix = _SUFFIX.match(text, end)
        for stop in [end] if suffix is None else [suffix.end(), end]:
            if not text[stop : stop + 1].isalnum():
                house = house_number(text[number.start() : stop])
                yield from _around(house, before, text[stop:], is_town)

    # Without a house number, the street comes first and only a postcode may have digits after it.
    postcode, (street, *rest) = _split(text)
    if not any(word.isdigit() for part in rest for word in part):
        for words, more in _cuts(street, is_town):
            yield Reading("", words, postcode, (*more, *rest))


def without_firm(reading: Reading) -> Iterator[Reading]:
    """The readings that take the street's first words for a firm's name, where that is plain.

    A firm's name ends in its legal form, before a word such as `Rua`, or as two words or more
    before a name such as `Hauptstraße`.
    """
    words = reading.street
    for size in range(1, len(words)):
        firm, street = words[:size], words[size:]
        may_be_street = (
            any(map(is_kind, firm))
            or not PREPOSITIONS.isdisjoint(firm)
            or _QUALIFIER.fullmatch(firm[-1])
        )
        stands_alone = len(street) == 1 and size > 1 and is_whole_name(street[0])
        begins = stands_alone or street[0] in _LEADING_KINDS
        if firm[-1] in _LEGAL_FORMS or (begins and not may_be_street):
            yield reading._replace(street=street)


def postcode_key(text: str) -> str:
    """A postcode without spaces, and without the extension that narrows it to a block."""
    return re.sub(r"(?<=\d{4})-\d+$|\s", "", text.upper())


def _around(
    number: str, before: str, after: str, is_town: Callable[[Words], bool]
) -> Iterator[Reading]:
    """The readings with the street after this number, and with the street before it."""
    (early_code, earlier), (late_code, later) = _split(before), _split(after)
    # What precedes the street is usually a customer's name, unless it is a known town.
    towns = [part for part in earlier if part and is_town(part)]
    postcode = late_code or early_code
    for street, more in _cuts(later[0], is_town):
        yield Reading(number, street, postcode, (*towns, *more, *later[1:]))
    for street, more in _cuts(earlier[-1][::-1], lambda words: is_town(words[::-1])):
        rest = (*(each for each in towns if each != street), *(m[::-1] for m in more), *later)
        yield Reading(number, street[::-1], postcode, tuple(filter(None, rest)))


def _split(text: str) -> tuple[str, list[Words]]:
    """The postcode in a text, and the words of each part between commas and that postcode."""
    found = _POSTCODE.search(text) or _SHORT_POSTCODE.search(text)
    rest = text if found is None else f"{text[: found.start()]},{text[found.end() :]}"
    parts = [words for part in rest.split(",") if (words := words_of(part))]
    return postcode_key(found[0]) if found else "", parts or [()]


def _cuts(words: Words, is_town: Callable[[Words], bool]) -> Iterator[tuple[Words, list[Words]]]:
    """The words as a street alone, and as a street followed by a town."""
    if words:
        yield words, []
    for size in range(len(words) - 1, 0, -1):
        if is_town(words[size:]):
            yield words[:size], [words[size:]]
