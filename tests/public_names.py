"""All that a program may name: functions, classes, arguments, flags and presets.

A release stores `describe()` as tests/fixtures/VERSION/public-names.json.
"""

import inspect

import typer
from pydantic import BaseModel

import preywatch
from preywatch.cli import build_app


def describe():
    commands = typer.main.get_command(build_app()).commands
    return {
        "python": {name: _members(getattr(preywatch, name)) for name in preywatch.__all__},
        "flags": {
            name: sorted(flag for option in command.params for flag in option.opts)
            for name, command in commands.items()
        },
        "presets": sorted(preywatch.presets()),
    }


def _members(thing):
    """A function's parameters, or a class's attributes with the parameters of its methods."""
    if not inspect.isclass(thing):
        return _parameters(thing)
    ours = [kind for kind in thing.__mro__ if kind not in (*BaseModel.__mro__, *ValueError.__mro__)]
    names = {name for kind in ours for name in (*vars(kind), *inspect.get_annotations(kind))}
    names = {name for name in names if not name.startswith(("_", "model_"))}
    if thing is preywatch.Simulation:
        names.add("__init__")
    members = {name: getattr(thing, name, None) for name in sorted(names)}
    return {name: _parameters(m) if callable(m) else {} for name, m in members.items()}


def _parameters(function):
    """For each, its place if it can be given by position, and whether it must be given."""
    parameters = inspect.signature(function).parameters.values()
    return {
        each.name: {
            "place": None if each.kind is each.KEYWORD_ONLY else place,
            "required": each.default is each.empty,
        }
        for place, each in enumerate(parameters)
    }
