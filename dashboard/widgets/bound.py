"""Widgets that show a value of the project and save their changes to it.

The project is the only copy, so choices survive a change of page, a refresh and a restart.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import time
from operator import attrgetter
from typing import Any

import streamlit as st

from dashboard.session import current
from itt_core.project.state import Project


@dataclass(frozen=True)
class Form:
    """How a setting's value is shown in a widget, and how the widget's value is stored."""

    shown: Callable[[Any], Any] = lambda value: value
    stored: Callable[[Any], Any] = lambda value: value


AS_IT_IS = Form()
NUMBER = Form(float, float)
PERCENT = Form(lambda share: round(100 * share), lambda percent: percent / 100)
CLOCK = Form(
    lambda minutes: time(*divmod(round(minutes) % (24 * 60), 60)),
    lambda clock: 60.0 * clock.hour + clock.minute,
)
SOME_OR_ALL = Form(lambda chosen: list(chosen or ()), lambda chosen: tuple(chosen) or None)


def bound(
    widget: Callable[..., Any],
    label: str,
    value: Any,
    save: Callable[[Project, Any], Project],
    /,
    *choices: Any,
    key: str | None = None,
    in_menu: bool = False,
    **options: Any,
) -> None:
    """A widget `in_menu` appears only when that opens, and knows no value from earlier runs."""
    name = key or label
    if in_menu or name not in st.session_state or st.session_state[name] != value:
        st.session_state[name] = value

    def changed() -> None:
        current().update(lambda project: save(project, st.session_state[name]))

    widget(label, *choices, key=name, on_change=changed, **options)


def setting(
    widget: Callable[..., Any],
    label: str,
    path: str,
    /,
    *choices: Any,
    form: Form = AS_IT_IS,
    **options: Any,
) -> None:
    """A widget for the setting at `path`, such as `options.target`."""

    def save(project: Project, value: Any) -> Project:
        return _replace_at(project, ["settings", *path.split(".")], form.stored(value))

    value = form.shown(attrgetter(path)(current().project.settings))
    bound(widget, label, value, save, *choices, key=path, **options)


def _replace_at(owner: Any, path: list[str], value: Any) -> Any:
    field, *rest = path
    return replace(
        owner, **{field: _replace_at(getattr(owner, field), rest, value) if rest else value}
    )
