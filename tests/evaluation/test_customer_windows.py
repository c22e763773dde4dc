import numpy as np
import pytest
from pytest import approx

from itt_core import InputError
from itt_core.evaluation.customer_windows import CustomerWindow, PromiseStyle

SKEWED = 500 + np.random.default_rng(0).lognormal(3, 0.8, 2000)


def test_a_window_is_rounded_outwards_and_says_how_often_it_then_holds():
    starts = np.linspace(511, 531, 201)
    assert PromiseStyle(0.8, 5).window(starts) == CustomerWindow(510, 530, approx(0.95, abs=0.01))
    assert PromiseStyle(0.8, 15).window(starts) == CustomerWindow(510, 540, 1)


def test_a_certain_time_is_still_promised_as_a_window():
    assert PromiseStyle().window(np.full(9, 540.0)) == CustomerWindow(540, 545, 1)
    assert PromiseStyle(slot=60).window(np.full(9, 540.0)) == CustomerWindow(540, 600, 1)


@pytest.mark.parametrize("width", [15, 30, 60])
def test_a_slot_lies_where_it_holds_best(width):
    slot = PromiseStyle(slot=width).window(SKEWED)
    chances = {at: np.mean((at <= SKEWED) & (at + width >= SKEWED)) for at in range(400, 900, 5)}
    assert slot.end - slot.start == width
    assert slot.chance == chances[slot.start] == approx(max(chances.values()), abs=0.002)


@pytest.mark.parametrize("style", [{"step": 0}, {"slot": 2}, {"slot": float("nan")}])
def test_impossible_styles_are_refused(style):
    with pytest.raises(InputError, match="minutes"):
        PromiseStyle(**style)
