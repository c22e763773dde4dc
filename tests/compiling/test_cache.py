"""Compiled code is the same whether its cache is there, missing, damaged or stale."""

import importlib
import sys

import numpy as np
import pytest

from itt_core.compiling import ensure_compiled
from itt_core.compiling.folder import cache_folder
from itt_core.compiling.loading import COMPILING

KERNEL = """
import tiny_rules
from itt_core.compiling import kernel
from tiny_rules import OFFSET, Pair, scaled

@kernel
def answer(pair):
    return scaled(pair.first) + OFFSET + tiny_rules.EXTRA

def load():
    return answer(Pair(first=1, second=2))
"""
RULES = """
from collections import namedtuple
from numba.extending import overload
from itt_core.compiling import inner

Pair = namedtuple("Pair", "first second")
FACTOR, OFFSET, EXTRA = 10, 200, 3000

def identity(value):
    return value

@overload(identity)
def compiled_identity(value):
    return lambda value: value + 0

@inner
def scaled(value):
    return identity(value) * FACTOR
"""


@pytest.fixture
def fresh_import(tmp_path, monkeypatch):
    """Imports a tiny kernel as a new process would, with a cache of its own."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)
    cache_folder.cache_clear()
    (tmp_path / "tiny.py").write_text(KERNEL)

    def load(rules=RULES):
        (tmp_path / "tiny_rules.py").write_text(rules)
        importlib.invalidate_caches()
        for name in ("tiny", "tiny_rules"):
            sys.modules.pop(name, None)
        return importlib.import_module("tiny")

    yield load
    cache_folder.cache_clear()


def was_cached(tiny):
    return bool(tiny.answer.stats.cache_hits)


def test_the_first_caller_waits_is_told_why_and_then_runs_the_cached_code(fresh_import):
    tiny, heard = fresh_import(), []
    assert ensure_compiled(tiny.load, heard.append) > 0
    assert heard and all(COMPILING in progress.message for progress in heard)
    assert tiny.load() == 3210 and was_cached(tiny)
    assert ensure_compiled(fresh_import().load, pytest.fail) == 0


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:1000] + np.invert(bytearray(content[1000:])).tobytes(),
    ],
    ids=["emptied", "torn", "scrambled"],
)
def test_a_damaged_file_is_rebuilt(fresh_import, damage):
    fresh_import().load()
    (path,) = cache_folder().glob("*.kernel")
    path.write_bytes(damage(path.read_bytes()))
    for cached in (False, True):
        tiny = fresh_import()
        assert tiny.load() == 3210 and was_cached(tiny) == cached


def test_a_change_to_anything_the_kernel_sees_is_noticed(fresh_import):
    assert fresh_import().load() == 3210
    for old, new, expected in [
        ("10, 200", "20, 200", 3220),
        ("200", "400", 3410),
        ("3000", "5000", 5210),
        ("* FACTOR", "+ FACTOR", 3211),
        ("value + 0", "value + 1", 3220),
        ("first second", "second first", 3210),
    ]:
        tiny = fresh_import(RULES.replace(old, new))
        assert tiny.load() == expected and not was_cached(tiny)
