"""Pydantic's findings, put in words that an operator can act on."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from config.likeness import index_of
from config.yaml_tree import KeyPath, holds

_KINDS = {
    "int": "a whole number",
    "float": "a number",
    "finite": "a finite number",
    "bool": "true or false",
    "string": "text",
    "list": "a list, like [a, b]",
    "tuple": "a list, like [a, b]",
    "set": "a list, like [a, b]",
    "dict": "a section of `key: value` lines",
    "model": "a section of `key: value` lines",
    "date": "a date, like 2025-04-01",
    "datetime": "a date and time, like 2025-04-01 09:00",
}
_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, dict | list):
        return "a section" if isinstance(value, dict) else "a list"
    if isinstance(value, bool):
        return str(value).lower()
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def listed(names: Iterable[str], most: int = 8) -> str:
    """`a, b, c and 12 more`."""
    names = list(names)
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def closest(word: str, known: Iterable[str]) -> str | None:
    return next(iter(_nearest(word, known)), None)


def _nearest(word: str, known: Iterable[str]) -> list[str]:
    """Several, where the word is as near to one as to the others: `float`."""
    among = index_of(tuple(known))
    folded = unicodedata.normalize("NFKC", word[:200]).casefold().strip()
    # A key without its unit, or with one too many: `volume` for volume_m3, `at_s` for at.
    near = among.most_like(folded) or [
        *among.starting_with(f"{folded}_"),
        *([folded[:-2]] if folded.endswith("_s") and folded[:-2] in among.by_folded else []),
    ]
    return [among.by_folded[name] for name in sorted(near)[:3]]


def suggestion(word: str, known: Iterable[str]) -> str:
    """`did you mean x?`, or else the choices."""
    known = tuple(known)
    if near := _nearest(word, known):
        return f"did you mean {' or '.join(near)}?"
    return f"use one of {listed(known, 24)}" if known else "remove it"


def truths_as_numbers(schema: Any, data: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, str]]:
    """Pydantic would take `address: true` for address 1."""
    if isinstance(data, bool):
        allowed = _members_at(schema, path)
        if bool not in allowed and (int in allowed or float in allowed):
            yield path, f"must be a number, not {shown(data)}"
    elif isinstance(data, dict | list):
        for part, inner in data.items() if isinstance(data, dict) else enumerate(data):
            if isinstance(inner, bool | dict | list):
                yield from truths_as_numbers(schema, inner, (*path, part))


def explain(error: ValidationError, schema: Any, data: Any) -> list[tuple[KeyPath, str]]:
    """Each finding's path in `data`, and what to do about it."""
    found: dict[KeyPath, str] = {}
    misspelt: set[KeyPath] = set()
    for detail in error.errors(include_url=False):
        path = _path_in(data, detail)
        if detail["type"] == "extra_forbidden":
            keys, key = _keys_at(schema, detail["loc"][:-1]), str(detail["loc"][-1])
            misspelt.add((*path[:-1], closest(key, keys) or key))
            found[path] = _unknown_key(key, detail["input"], keys)
        elif detail["type"].startswith("union_tag"):
            context = detail["ctx"]
            key = context["discriminator"].split("|")[-1].strip("' ")
            choices = context.get("expected_tags", "").replace("'", "").split(", ")
            found[*path, key] = (
                f"{shown(context['tag'])} is not known; {suggestion(context['tag'], choices)}"
                if "tag" in context
                else _MISSING
            )
        else:
            found.setdefault(path, _message(detail))  # of a union's findings, the first will do
    return [
        (p, message) for p, message in found.items() if message != _MISSING or p not in misspelt
    ]


_MISSING = "is missing; add it"


def _path_in(data: Any, detail: ErrorDetails) -> KeyPath:
    """Pydantic's location, less the names that it gives to the members of a union."""
    path: list[str | int] = []
    for part in detail["loc"]:
        part = str(part) if isinstance(data, dict) else part
        if holds(data, part):
            path.append(part)
            data = data[part]
    return (*path, detail["loc"][-1]) if detail["type"] == "missing" else tuple(path)


def _unknown_key(key: str, value: object, keys: list[str]) -> str:
    if value is None and key[:1].isdigit():
        return "a comma splits a number here; write it like 2810 or 0.5"
    if value is None and ":" in key:
        return "needs a space after the colon"
    if "：" in key:
        return "holds a full-width colon; retype it in half width, with a space after it"
    return f"unknown key; {suggestion(key, keys)}"


def _message(detail: ErrorDetails) -> str:
    kind, value, context = detail["type"], detail["input"], detail.get("ctx", {})
    if kind == "missing":
        return _MISSING
    if value is None:
        return "has no value; give one, or remove the key"
    if kind in ("value_error", "assertion_error"):
        return str(context["error"])
    if kind in ("literal_error", "enum"):
        choices = context["expected"].replace("'", "").replace(" or ", ", ").split(", ")
        if str(value) in choices:
            return f"write {value} without quotes"
        return f"{shown(value)} is not known; {suggestion(str(value), choices)}"
    if kind.startswith(("greater_than", "less_than")):
        ((bound, limit),) = context.items()
        limit = f"{limit:.10g}" if isinstance(limit, float) else limit
        if re.fullmatch(r"[\d. ]+(ms|s|m|min|h|d).*", str(value)):
            limit = f"{limit}s"
        return f"must be {_BOUNDS[bound]} {limit}, not {shown(value)}"
    if kind.endswith("too_short"):
        least = context["min_length"]
        return "must not be empty" if least == 1 else f"is too short; the least is {least}"
    if kind.endswith("too_long"):
        return f"is too long; the most is {context['max_length']}"
    if kind == "string_type" and not isinstance(value, dict | list):
        return f"must be text; put {shown(value)} in quotes"
    if wanted := _KINDS.get(kind.split("_")[0]):
        if kind == "string_pattern_mismatch":
            wanted = f"text of the form {context['pattern']}"
        return f"must be {wanted}, not {shown(value)}"
    return detail["msg"][:1].lower() + detail["msg"][1:]


def members_of(schema: Any) -> Iterator[Any]:
    """The models and containers that an annotation allows."""
    origin = get_origin(schema)
    if origin is Annotated:
        yield from members_of(get_args(schema)[0])
    elif origin is None or origin in (dict, list, tuple, Literal):
        yield schema
    else:
        for member in get_args(schema):
            yield from members_of(member)


def keys_of(schema: Any) -> dict[str, Any]:
    """A model's keys as a file spells them, with their types."""
    if isinstance(schema, type) and issubclass(schema, BaseModel):
        return {f.alias or name: f.annotation for name, f in schema.model_fields.items()}
    return {}


def _keys_at(schema: Any, location: KeyPath) -> list[str]:
    members = _members_at(schema, location)
    return list(dict.fromkeys(key for member in members for key in keys_of(member)))


def _members_at(schema: Any, location: KeyPath) -> list[Any]:
    """The types that the value at one of pydantic's locations may have."""
    members = list(members_of(schema))
    for part in location:
        inner = [keys_of(m)[str(part)] for m in members if str(part) in keys_of(m)]
        inner += [get_args(m)[1] for m in members if get_origin(m) is dict]
        if isinstance(part, int):
            inner += [get_args(m)[0] for m in members if get_origin(m) in (list, tuple)]
        if inner:
            members = [member for annotation in inner for member in members_of(annotation)]
        else:  # the part names a member of a union, by its discriminator
            named = [m for m in members if any(part in get_args(a) for a in keys_of(m).values())]
            members = named or members
    return members
