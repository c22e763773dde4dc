"""American addresses as people type them: generated from mapped ones, with a seeded generator."""

import random
import re

_SHORT = {
    "Street": ("St", "St.", "Str"),
    "Avenue": ("Ave", "Av.", "Ave."),
    "Place": ("Pl",),
    "Square": ("Sq",),
    **{word: (word[0], f"{word[0]}.") for word in ("West", "East", "North", "South")},
}
_SPELLED = {"1st": "First", "2nd": "Second", "3rd": "Third", "5th": "Fifth", "8th": "Eighth"}
_LAYOUTS = (
    "{number} {street}",
    "{number} {street}",
    "{street} {number}",
    "{number} {street}, New York, NY {postcode}",
    "{number} {street} New York NY {postcode}",
    "{number} {street}, Suite 400, NYC",
    "Acme Ltd, {number} {street}, {postcode}",
    "{number} {street}, 3rd floor, Manhattan, USA",
)


def typed(number: str, street: str, postcode: str, chance: random.Random) -> str:
    """The address in some layout and letter case. Half are abbreviated, and a third have a typo."""
    words = street.split()
    if chance.random() < 0.5:
        words = [chance.choice(_SHORT.get(word, (word,))) for word in words]
    if chance.random() < 0.3:
        words = [_SPELLED.get(word) or re.sub(r"(?<=\d)\D\D$", "", word) for word in words]
    long = [at for at, word in enumerate(words) if word.isalpha() and len(word) > 3]
    if long and chance.random() < 1 / 3:
        at = chance.choice(long)
        words[at] = _with_typo(words[at], chance)
    text = chance.choice(_LAYOUTS).format(number=number, street=" ".join(words), postcode=postcode)
    return chance.choice((str, str.lower, str.upper))(text)


def _with_typo(word: str, chance: random.Random) -> str:
    at, letter = chance.randrange(len(word) - 1), chance.choice("abcdefghijklmnopqrstuvwxyz")
    head, one, two, tail = word[:at], word[at], word[at + 1], word[at + 2 :]
    return head + chance.choice((two, two + one, letter + two, one + letter + two)) + tail
