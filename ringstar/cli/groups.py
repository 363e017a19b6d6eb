"""Lets commands share options: a parameter whose type is an `OptionGroup` stands for its fields."""

import dataclasses
import inspect
from collections.abc import Callable
from typing import Any


class OptionGroup:
    """The base of dataclasses whose fields are Typer options, or further groups."""


def flatten(function: Callable[..., Any]) -> Callable[..., Any]:
    """`function`, with each group among its parameters replaced by the group's own."""
    parameters: list[inspect.Parameter] = []
    builders: dict[str, Callable[..., Any]] = {}
    for name, parameter in inspect.signature(function).parameters.items():
        kind = parameter.annotation
        if dataclasses.is_dataclass(kind) and issubclass(kind, OptionGroup):  # type: ignore[arg-type]
            builders[name] = flatten(kind)  # type: ignore[arg-type]
            parameters += inspect.signature(builders[name]).parameters.values()
        else:
            parameters.append(parameter.replace(kind=parameter.KEYWORD_ONLY))

    def flat(**given: Any) -> Any:
        groups = {
            name: build(**{key: given.pop(key) for key in inspect.signature(build).parameters})
            for name, build in builders.items()
        }
        return function(**groups, **given)

    flat.__dict__["__signature__"] = inspect.Signature(parameters)
    flat.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    flat.__doc__ = function.__doc__
    return flat
