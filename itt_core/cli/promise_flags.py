"""The flags that say in what form arrival times are promised to customers."""

from typing import Annotated

from itt_core.cli.flags import options_under
from itt_core.evaluation.customer_windows import PromiseStyle
from itt_core.evaluation.promises import check_level
from itt_core.project.state import Project

_option = options_under("Promises")


def promise_flags(
    level: Annotated[float, _option("The share of days on which a promise holds.")] = 0.9,
    step: Annotated[float, _option("Round outwards to this.", "--round", metavar="MINUTES")] = 5.0,
    slot: Annotated[
        float | None, _option("Promise slots this wide, where they hold best.", metavar="MINUTES")
    ] = None,
) -> PromiseStyle:
    check_level(level)
    return PromiseStyle(level, step, slot)


def promising(project: Project, style: PromiseStyle) -> Project:
    """The project with its promises set to `style`."""
    return project.set(confidence=style.level, promise_step=style.step, promise_slot=style.slot)
