"""Prints, as JSON, what the dualdo in the current folder offers when it runs.

It is run on the released tree too, so it may use only what both trees have. Standard input gives
the modules to import, each with the names to look up in it.
"""

import json
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any
from unittest.mock import MagicMock

from fastapi.routing import iter_route_contexts
from typer.main import get_command

# Each thing that a user may give, with the thing that it is required of, if it is.
Offers = Iterator[tuple[str, str | None]]


def commands(command: Any, words: str) -> Offers:
    owner = f"command `{words}`"
    yield owner, None
    position = 0
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            position += 1
            names = [f"argument {position} of `{words}`"]
        else:
            value = "" if parameter.is_flag else " VALUE"
            flags = (*parameter.opts, *parameter.secondary_opts)
            names = [f"flag `{flag}{value}` of `{words}`" for flag in flags]
        for name in names:
            yield name, owner if parameter.required and name == names[0] else None
            if parameter.multiple or parameter.nargs == -1:
                yield f"repeating {name}", None
            for choice in parameter.type_descriptor.choices or ():
                yield f"choice `{getattr(choice, 'value', choice)}` for {name}", None
    for word, below in getattr(command, "commands", {}).items():
        yield from commands(below, f"{words} {word}")


def routes(app: Any) -> Offers:
    for route in iter_route_contexts(app.routes):
        for method in getattr(route, "methods", None) or ["GET"]:  # a folder of files has none
            yield f"route `{method} {route.path}`", None
    described = app.openapi()
    for path, operations in described["paths"].items():
        for method, operation in operations.items():
            owner = f"route `{method.upper()} {path}`"
            for parameter in operation.get("parameters", ()):
                name = f"parameter `{parameter['name']}` of {owner}"
                yield name, owner if parameter.get("required") else None
            body = operation.get("requestBody", {}).get("content", {}).get("application/json", {})
            yield from _fields(body.get("schema", {}), owner, described["components"]["schemas"])


def _fields(schema: dict[str, Any], owner: str, models: dict[str, Any]) -> Offers:
    """Those at the top of a JSON body, and of each kind of order."""
    if "$ref" in schema:
        schema = models[schema["$ref"].rpartition("/")[2]]
    for kind, reference in schema.get("discriminator", {}).get("mapping", {}).items():
        yield (own := f"kind `{kind}` of {owner}"), None
        yield from _fields({"$ref": reference}, own, models)
    for key in schema.get("properties", ()):
        yield f"field `{key}` of {owner}", owner if key in schema.get("required", ()) else None


def homes(wanted: dict[str, list[str]]) -> dict[str, str]:
    """Where each module and name that can be imported really is; empty for a plain value."""
    found = {}
    for name, members in wanted.items():
        try:
            module = import_module(name)
        except ImportError as error:
            print(f"{name}: {error}", file=sys.stderr)
            continue
        found[name] = module.__name__
        for member in members:
            if hasattr(module, member):
                value = getattr(module, member)
                defined = getattr(value, "__qualname__", None)
                found[f"{name}:{member}"] = f"{value.__module__}.{defined}" if defined else ""
    return found


def main() -> None:
    found = homes(json.load(sys.stdin))
    cli = import_module("edge.cli.main")
    if not Path(str(cli.__file__)).resolve().is_relative_to(Path.cwd().resolve()):
        sys.exit(f"{cli.__file__} is not the dualdo of {Path.cwd()}")
    app = import_module("edge.web.app").create_app(MagicMock(), "127.0.0.1")
    offers = dict([*commands(get_command(cli.build_app()), "dualdo"), *routes(app)])
    json.dump({"homes": found, "offers": offers}, sys.stdout)


if __name__ == "__main__":
    main()
