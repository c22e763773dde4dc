"""Addresses as plain words, so that spellings of one street, town or number compare equal."""

import re
import unicodedata
from functools import lru_cache
from itertools import islice, product

# Each kind of street, with its abbreviations. One abbreviation may stand for several.
_KINDS = {
    "street": "st str",
    "avenue": "av ave avn aven",
    "road": "rd",
    "drive": "dr drv",
    "lane": "ln",
    "place": "pl",
    "plaza": "pl plz pza",
    "square": "sq sqr",
    "court": "ct crt",
    "boulevard": "blvd bd bld boul",
    "terrace": "ter terr tce",
    "crescent": "cres",
    "close": "cl",
    "circle": "cir",
    "gardens": "gdns",
    "highway": "hwy",
    "parkway": "pkwy",
    "way": "wy",
    "alley": "aly",
    "broadway": "bway bdwy",
    "strasse": "str",
    "platz": "pl",
    "gasse": "",
    "weg": "",
    "allee": "",
    "straat": "str",
    "laan": "ln",
    "plein": "pl",
    "rue": "r",
    "chemin": "ch chem",
    "route": "rte",
    "impasse": "imp",
    "rua": "r",
    "avenida": "av ave avd avda",
    "travessa": "tv trav",
    "praca": "pc pca pr",
    "largo": "lg lgo",
    "estrada": "estr",
    "calle": "c cl",
    "paseo": "po",
    "carretera": "ctra",
    "via": "v",
    "viale": "vle",
    "piazza": "pza pzza",
    "corso": "cso",
    "ulica": "ul",
}
_COMPASS = {
    **{word: word[0] for word in ("north", "south", "east", "west")},
    **{f"{a}{b}": a[0] + b[0] for a in ("north", "south") for b in ("east", "west")},
}
_TITLES = {
    **dict.fromkeys(("saint", "sankt", "sint"), "st"),
    **dict.fromkeys(("doctor", "doktor", "doutor", "docteur"), "dr"),
    **{"sainte": "ste", "santa": "sta", "santo": "sto", "sao": "s", "san": "s"},
    **{"mount": "mt", "professor": "prof", "general": "gen", "park": "pk"},
}
_ARTICLES = {"the", "of", "de", "da", "do", "das", "dos", "du", "des", "del", "della", "di", "la"}
_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth "
    "thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth"
)
_TENS = ("twent", "thirt", "fort", "fift", "sixt", "sevent", "eight", "ninet")
_LETTERS = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d"}
    | {"\N{LATIN SMALL LETTER DOTLESS I}": "i", "½": " 1/2", ".": " "}
    | dict.fromkeys("'’`", "")
)
_BARE_VOWELS = str.maketrans("äöüÄÖÜ", "aouAOU")
_MOST_SPELLINGS = 24


def plain(text: str) -> str:
    """Lower case without accents, dots or apostrophes. An umlaut is written with an e."""
    letters = unicodedata.normalize("NFC", text).casefold().translate(_LETTERS)
    return "".join(
        c for c in unicodedata.normalize("NFKD", letters) if not unicodedata.combining(c)
    )


def ways_to_type(name: str) -> set[tuple[str, ...]]:
    """The words of a mapped name. Müller is typed as Mueller and as Muller."""
    return {words_of(each) for each in (name, name.translate(_BARE_VOWELS))}


def _meanings() -> dict[str, tuple[str, ...]]:
    meanings: dict[str, tuple[str, ...]] = {}
    for word, shorts in (_KINDS | _COMPASS | _TITLES).items():
        for short in shorts.split():
            meanings[short] = (*meanings.get(short, (short,) * (len(short) == 1)), word)
    numbers = dict(enumerate(_ORDINALS.split(), start=1))
    numbers |= {10 * at: f"{tens}ieth" for at, tens in enumerate(_TENS, start=2)}
    for (at, tens), unit in product(enumerate(_TENS, start=2), range(1, 10)):
        numbers[10 * at + unit] = f"{tens}y{numbers[unit]}"
    return meanings | {word: (str(number),) for number, word in numbers.items()}


_MEANINGS = _meanings()
KINDS = frozenset(_KINDS)
ORDINALS = tuple(_ORDINALS.split())
COMPASS = frozenset(_COMPASS)
PREPOSITIONS = frozenset({"am", "im", "zum", "zur", "an", "in", "auf", "beim"})
# German and Dutch join the kind of street to its name.
_JOINED = {"str": ("strasse", "straat"), "pl": ("platz", "plein")}
_JOINED_KIND = re.compile("(?<=..)(strasse|straat|platz|plein|gasse|weg|allee|laan)$")


@lru_cache(maxsize=50_000)
def words_of(text: str) -> tuple[str, ...]:
    """The words and numbers of a text. `W42nd` is two words, and `forty-second` one."""
    spaced = re.sub(r"(?<=[^\W\d])(?=\d)|(?<=\d(?:st|nd|rd|th))(?=[a-z]{2})", " ", plain(text))
    spaced = re.sub(rf"\b({'|'.join(_TENS)})y[ -](?=\w+(?:st|nd|rd|th)\b)", r"\1y", spaced)
    return tuple(re.findall(r"[^\W_]+", spaced))


@lru_cache(maxsize=50_000)
def spellings(words: tuple[str, ...]) -> tuple[tuple[str, ...], ...]:
    """What a street's words may stand for, written out, without articles and with bare numbers."""
    choices = [_written_out(word) for word in words if word not in _ARTICLES]
    return tuple(islice(product(*choices), _MOST_SPELLINGS)) if choices else ()


def own_name(spelling: tuple[str, ...]) -> str:
    """The letters that tell a street from others: not its kind, its side of town or a number."""
    own = (word for word in spelling if word not in KINDS | COMPASS and not word.isdigit())
    return "".join(_JOINED_KIND.sub("", word) for word in own)


def is_whole_name(word: str) -> bool:
    """Whether the word holds a street's name and its kind, as `Hauptstr` does."""
    return any(_JOINED_KIND.search(each) for each in _written_out(word))


def is_kind(word: str) -> bool:
    return not KINDS.isdisjoint(_written_out(word))


def house_number(text: str) -> str:
    """`92 A` as `92a`, and `54 - 60` as `54-60`."""
    joined = re.sub(r"(?<=\d)\s+(?=\d)", "+", plain(text).replace("–", "-"))
    return re.sub(r"[^\w+/-]|-(?!\s*\d)", "", joined)


def _written_out(word: str) -> tuple[str, ...]:
    if word in _MEANINGS:
        return _MEANINGS[word]
    if ordinal := re.fullmatch(r"(\d+)[a-z]{1,3}", word):
        return (ordinal[1],)
    for short, kinds in _JOINED.items():
        if word.endswith(short):
            return (*(word.removesuffix(short) + kind for kind in kinds), word)
    return (word,)
