"""Text, tables, charts and maps, shown the same way everywhere. Users' text stays text."""

import html
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import folium
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from itt_core.figures.base_map import Backdrop, page_of
from itt_core.model.errors import InputError
from itt_core.project.state import Project

# Streamlit finds emoji, icons, links and arrows in text even after it is escaped. An invisible
# word joiner in the middle of each pattern stops that.
_PATTERNS = re.compile(r"(:(?=\S)|@|(?<=www)|[-<>~](?=[-=>]))", re.IGNORECASE)
_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")


def plain(text: object) -> str:
    """Any text, as Markdown that shows just that text."""
    one_line = " ".join(str(text).split())
    return _PUNCTUATION.sub(r"\\\1", _PATTERNS.sub("\\1\u2060", one_line))


def answer(sentence: str) -> None:
    """What a page leads with."""
    st.html(f'<p class="answer">{html.escape(sentence)}</p>')


def note(*sentences: str) -> None:
    if text := plain(" ".join(sentences)):
        st.caption(text)


def points(sentences: Iterable[str]) -> None:
    if lines := [f"- {plain(sentence)}" for sentence in sentences]:
        st.markdown("\n".join(lines))


def assumed(sentences: Sequence[str]) -> None:
    """Small print, for the foot of a page."""
    if sentences:
        st.caption("\n".join(["**What was assumed**", *(f"- {plain(each)}" for each in sentences)]))


def remarks(sentences: Sequence[str]) -> None:
    """Things to weigh, together in one box."""
    if len(sentences) > 1:
        st.info("\n".join(f"- {plain(each)}" for each in sentences))
    elif sentences:
        st.info(plain(sentences[0]), icon=":material/info:")


def warnings(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        st.warning(plain(sentence))


def table(rows: pd.DataFrame, helps: Mapping[str, str] | None = None, **options: Any) -> None:
    if len(rows):
        config = {
            name: st.column_config.Column(help=(helps or {}).get(name), alignment="left")
            for name in rows.columns
        }
        st.dataframe(rows, hide_index=True, column_config=config, **options)


def chart(figure: go.Figure, key: str, **options: Any) -> Any:
    return st.plotly_chart(figure, key=key, config={"displayModeBar": False}, **options)


def map_of(
    project: Project,
    draw: Callable[[Backdrop], folium.Map],
    key: str,
    height: int = 480,
    clicks: bool = False,
) -> tuple[float, float] | None:
    """Draw a map. With `clicks`, return the position that was clicked last, if any."""
    drawn = draw(Backdrop(project, project.settings.tiles))
    if not clicks:
        with st.container(key=key):
            st.iframe(page_of(drawn), height=height, alt="Map")
        return None
    # This component is slow to load, both here and in the browser, so other maps do without it.
    from streamlit_folium import st_folium

    seen = st_folium(
        drawn, key=key, height=height, use_container_width=True, returned_objects=["last_clicked"]
    )
    click = seen.get("last_clicked") if seen else None
    return (click["lat"], click["lng"]) if click else None


def tabs(key: str, panels: Mapping[str, Callable[[], None]]) -> None:
    """Only the open tab is drawn: that is quicker, and a hidden map would come up blank."""
    for tab, panel in zip(
        st.tabs(list(panels), key=key, on_change="rerun"), panels.values(), strict=True
    ):
        if tab.open:
            with tab, guarded():
                panel()


def next_step(page: str, label: str) -> None:
    st.page_link(f"views/{page}.py", label=label, icon=":material/arrow_forward:")


@contextmanager
def guarded() -> Iterator[None]:
    """Show why a section cannot be drawn, and go on with the rest of the page."""
    try:
        yield
    except InputError as error:
        st.info(plain(error))
