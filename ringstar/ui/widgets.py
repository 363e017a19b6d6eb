"""Widgets whose value is the project's, so that undo, a link or another page can change it."""

import inspect
from collections.abc import Callable
from typing import Any

import streamlit as st

from ringstar.ui import state


def bound(
    widget: Callable[..., Any],
    label: str,
    value: Any,
    apply: Callable[[Any], object],
    /,
    *,
    key: str | None = None,
    **options: Any,
) -> None:
    """Draw a widget that shows `value` and hands the user's changes to `apply`."""
    key = key or f"bound-{label}"

    def changed() -> None:
        with state.refusals():
            apply(st.session_state[key])

    # Setting a value that the widget already has would wipe what is being typed into it.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=changed, **{**_as_default(widget, value, options), **options})


def _as_default(widget: Callable[..., Any], value: Any, options: dict[str, Any]) -> dict[str, Any]:
    """A widget that mounts late starts from its default, and would report that as an edit."""
    parameters = inspect.signature(widget).parameters
    if "index" not in parameters:
        return {"default" if "default" in parameters else "value": value}
    choices = list(options["options"])
    return {"index": choices.index(value) if value in choices else None}


def setting(widget: Callable[..., Any], label: str, field: str, **options: Any) -> None:
    """A widget for one field of the project's settings."""
    value = getattr(state.project().settings, field)
    bound(widget, label, value, lambda new: state.edit_settings(**{field: new}), **options)


def instance_field(widget: Callable[..., Any], label: str, field: str, **options: Any) -> None:
    """A widget for one field of the project's instance."""
    value = getattr(state.project().instance, field)
    bound(widget, label, value, lambda new: state.edit_instance(**{field: new}), **options)


def amount_input(label: str, **options: Any) -> None:
    """A number of zero or more, shown with no needless zeros."""
    st.number_input(label, **{"min_value": 0.0, "step": 1.0, "format": "%g", **options})


def undo_buttons() -> None:
    st.button("Undo", icon=":material/undo:", on_click=state.undo, disabled=not state.can_undo())
    st.button("Redo", icon=":material/redo:", on_click=state.redo, disabled=not state.can_redo())
