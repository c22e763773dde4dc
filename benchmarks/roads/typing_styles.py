"""Addresses as people type them: generated from mapped ones, with a seeded generator."""

import random
import re
import unicodedata
from typing import NamedTuple


class Address(NamedTuple):
    number: str
    street: str
    postcode: str = ""
    town: str = ""


class Style(NamedTuple):
    """A country's abbreviations, each for a pattern, and its ways to lay an address out."""

    short: dict[str, tuple[str, ...]]
    layouts: tuple[str, ...]


AMERICAN = Style(
    {
        r"\bStreet\b": ("St", "St.", "Str"),
        r"\bAvenue\b": ("Ave", "Av.", "Ave."),
        r"\bPlace\b": ("Pl",),
        r"\bSquare\b": ("Sq",),
        **{rf"\b{word}\b": (word[0], f"{word[0]}.") for word in ("West", "East", "North", "South")},
    },
    (
        "{number} {street}",
        "{number} {street}",
        "{street} {number}",
        "{number} {street}, New York, NY {postcode}",
        "{number} {street} New York NY {postcode}",
        "{number} {street}, Suite 400, NYC",
        "Acme Ltd, {number} {street}, {postcode}",
        "{number} {street}, 3rd floor, Manhattan, USA",
    ),
)
GERMAN = Style(
    {"Straße$": ("Str.", "Strasse", "Str"), "straße$": ("str.", "strasse", " Str."), "-": (" ",)},
    (
        "{street} {number}",
        "{street} {number}, {postcode} {town}",
        "{street} {number} {postcode} {town}",
        "{street} {number}, {town}",
        "{postcode} {town}, {street} {number}",
        "Muster GmbH, {street} {number}, 2. OG, {postcode} {town}, Deutschland",
    ),
)
PORTUGUESE = Style(
    {
        r"^Rua\b": ("R.", "R"),
        r"^Avenida\b": ("Av.", "Av"),
        r"^Travessa\b": ("Tv.", "Trav."),
        r"\bDoutor\b": ("Dr.",),
        r"\bSão\b": ("S.",),
        r" d[aeo]s? ": (" ",),
    },
    (
        "{street} {number}",
        "{street}, {number}",
        "{street}, nº {number}, {postcode} {town}",
        "{street} {number}, 2º Esq., {postcode} {town}, Portugal",
    ),
)
_SPELLED = {"1st": "First", "2nd": "Second", "3rd": "Third", "5th": "Fifth", "8th": "Eighth"}


def typed(address: Address, style: Style, chance: random.Random) -> str:
    """The address in some layout and letter case. Half are abbreviated, and a third have a typo."""
    street = address.street
    if chance.random() < 0.5:
        for pattern, shorts in style.short.items():
            street = re.sub(pattern, chance.choice(shorts), street)
    if chance.random() < 0.2:
        street = "".join(c for c in unicodedata.normalize("NFD", street) if c.isascii() or c == "ß")
    words = street.split()
    if chance.random() < 0.3:
        words = [_SPELLED.get(word) or re.sub(r"(?<=\d)\D\D$", "", word) for word in words]
    long = [at for at, word in enumerate(words) if word.isalpha() and len(word) > 3]
    if long and chance.random() < 1 / 3:
        at = chance.choice(long)
        words[at] = _with_typo(words[at], chance)
    parts = address._replace(street=" ".join(words))._asdict()
    return chance.choice((str, str.lower, str.upper))(chance.choice(style.layouts).format(**parts))


def _with_typo(word: str, chance: random.Random) -> str:
    at, letter = chance.randrange(len(word) - 1), chance.choice("abcdefghijklmnopqrstuvwxyz")
    head, one, two, tail = word[:at], word[at], word[at + 1], word[at + 2 :]
    return head + chance.choice((two, two + one, letter + two, one + letter + two)) + tail
