"""The words that files use, loaded from the TOML files in this folder.

Any file may add meanings under `[words]`, as `words.toml` explains. Every other section is a kind
of table, with these keys:

- `needs`: the roles that it must have. In `a | b c`, b and c together do the job of a.
- `roles`: what its columns can be. Where a header fits two roles equally well, the first takes it.
- `called`: meanings in the name of a sheet that holds it.
- `beside`: meanings that may stand in any of its headers without changing the role.

A role has a `label` for users, its own `beside`, and these:

- `names`: its names, the likeliest first, separated by commas. A name is a set of meanings that a
  header must have, in any order; `a|b` is either. One that starts with `?` is too general to be
  enough, so the cells must look right too; with `=time` at its end, they must look like that.
  `!` in place of `?` also rules out a header with unknown words, such as `Dock available`.
- `holds`: what its cells look like, which `columns.content` checks. A role that holds a `load` has
  a column for each unit, such as `demand_kg`.
- `unless`: meanings that rule a header out.

A table or a role may instead be `like` another one.
"""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, fields
from importlib.resources import files
from typing import Any

from itt_core.model.fleet import VehicleType


@dataclass(frozen=True)
class Name:
    """One way to name a role. A header needs a word for each of the `terms`."""

    terms: tuple[frozenset[str], ...]
    is_general: bool
    holds: str = ""
    is_strict: bool = False


@dataclass(frozen=True, eq=False)
class Role:
    """What a column can be, such as a latitude. `key` is its header in the clean form."""

    key: str
    label: str
    names: tuple[Name, ...] = ()
    beside: frozenset[str] = frozenset()
    holds: str = "text"
    unless: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Table:
    """A kind of table. Each of its `needs` lists the sets of roles that can meet it."""

    roles: dict[str, Role]
    needs: tuple[tuple[tuple[str, ...], ...], ...]
    called: tuple[str, ...]


def words(header: str) -> list[str]:
    """Split a header into words in lower case without accents: `fixTime (UTC)` has three."""
    bare = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", header))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", bare)
    return re.findall(r"[^\W_]+", spaced.casefold())


def cell_means(cell: str, *wanted: str) -> bool:
    """Whether a whole cell, such as `Ja` or `Same day`, has one of these meanings."""
    word = "".join(words(cell.removesuffix(".0").replace("✓", "yes")))
    return not MEANINGS.get(word, frozenset()).isdisjoint(wanted)


def _load() -> tuple[dict[str, list[str]], dict[str, Any]]:
    """The words of each meaning, and all other sections."""
    words: dict[str, list[str]] = defaultdict(list)
    sections: dict[str, Any] = {}
    for file in sorted(files(__name__).iterdir(), key=lambda each: each.name):
        if file.name.endswith(".toml"):
            content = tomllib.loads(file.read_text("utf-8"))
            for meaning, listed in content.pop("words", {}).items():
                words[meaning] += listed.split()
            sections |= content
    return dict(words), sections


_WORDS, _SECTIONS = _load()
_BESIDE: dict[str, str] = _SECTIONS.pop("beside")


def _table(kind: str) -> Table:
    section = _SECTIONS[_SECTIONS[kind].get("like", kind)]
    roles = {key: _role(key, section) for key in section["roles"]}
    if kind == "fleet":
        unlisted = (each.name for each in fields(VehicleType) if each.name != "capacities")
        roles |= {key: Role(key, key) for key in unlisted if key not in roles}
    needs = (tuple(tuple(way.split()) for way in need.split("|")) for need in section["needs"])
    return Table(roles, tuple(needs), tuple(_SECTIONS[kind].get("called", "").split()))


def _role(key: str, table: dict[str, Any]) -> Role:
    entry = table["roles"][key]
    if "like" in entry:
        kind, other = entry["like"].split(".")
        entry = _SECTIONS[kind]["roles"][other] | entry
    holds = entry.get("holds", "text")
    beside = f"filler {table.get('beside', '')} {entry.get('beside', '')} {_BESIDE.get(holds, '')}"
    names = tuple(_name(text.strip()) for text in entry["names"].split(","))
    unless = frozenset(entry.get("unless", "").split())
    return Role(key, entry["label"], names, frozenset(beside.split()), holds, unless)


def _name(text: str) -> Name:
    name, _, holds = text.lstrip("?!").partition("=")
    terms = (frozenset(term.split("|")) for term in name.split())
    return Name(tuple(terms), text.startswith(("?", "!")), holds, text.startswith("!"))


def _words_for(meaning: str) -> Iterator[str]:
    yield meaning
    for word in _WORDS.get(meaning, ()):
        yield from _words_for(word[1:]) if word.startswith("@") else [word]


def _meanings() -> dict[str, frozenset[str]]:
    """A word that a role uses and no `[words]` section lists means itself."""
    roles = [role for table in TABLES.values() for role in table.roles.values()]
    used = [term for role in roles for name in role.names for term in name.terms]
    used += [role.beside | role.unless for role in roles]
    found = defaultdict(set)
    for meaning in set(_WORDS).union(*used):
        for word in _words_for(meaning):
            found[word].add(meaning)
    return {word: frozenset(meanings) for word, meanings in found.items()}


TABLES = {kind: _table(kind) for kind in _SECTIONS}
MEANINGS = _meanings()
