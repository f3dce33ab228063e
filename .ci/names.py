"""Compares the public names and signatures of two trees, with griffe."""

import ast
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import griffe

PACKAGES = ("config", "controllers", "drivers", "edge", "planning", "simulators")


def load(tree: Path) -> dict[str, griffe.Module]:
    """Every public module by its name, read and not run."""
    loader = griffe.GriffeLoader(search_paths=[tree], allow_inspection=False)
    packages = [loader.load(name, try_relative_path=False) for name in PACKAGES]
    return {module.path: module for package in packages for module in _below(package)}


def _below(module: Any) -> Iterator[griffe.Module]:
    yield module
    for member in module.members.values():
        if not member.is_alias and member.is_module and member.name != "__main__":
            yield from _below(member)


def promised(modules: Mapping[str, griffe.Module]) -> dict[str, list[str]]:
    """By public module, its public names. Call it on the released tree, before `breaks`."""
    for module in modules.values():
        for member in module.members.values():
            if not member.is_alias and member.is_module:
                member.public = False  # it is compared on its own, wherever it is now
        for node in ast.parse(module.source).body:
            for name in node.names if isinstance(node, ast.ImportFrom) else ():
                if name.asname == name.name:  # a re-export, which griffe takes for an import
                    module.members[name.name].public = True
    return {
        path: [name for name, member in module.members.items() if member.is_public]
        for path, module in modules.items()
        if "._" not in path
    }


def breaks(
    old: Mapping[str, griffe.Module], new: Mapping[str, griffe.Module], homes: Mapping[str, str]
) -> Iterator[str]:
    """`homes` says where importing each old name leads today, as through config/moved.py."""
    for path, members in promised(old).items():
        if path not in homes:
            yield f"{path}: the module cannot be imported; if it moved, add it to config/moved.py"
            continue
        module = new[homes[path]]
        for name in members:
            if (home := homes.get(f"{path}:{name}")) is None:
                module.members.pop(name, None)  # it may be there for type checkers only
            elif name not in module.members:  # a module's __getattr__ forwards it
                module.set_member(
                    name, griffe.Alias(name, home) if home else griffe.Attribute(name)
                )
        for found in griffe.find_breaking_changes(old[path], module):
            if not _harmless(found):
                yield _worded(found)
        for name in members:
            if name in module.members:
                yield from _tuple_breaks(old[path][name], module[name])


def _harmless(found: griffe.Breakage) -> bool:
    match found.kind:
        case griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE:
            return True
        case griffe.BreakageKind.OBJECT_CHANGED_KIND:  # a type alias has become an enum
            return (found.old_value, found.new_value) == (griffe.Kind.ATTRIBUTE, griffe.Kind.CLASS)
        case griffe.BreakageKind.PARAMETER_CHANGED_DEFAULT:
            try:
                old, new = (
                    ast.literal_eval(str(parameter.default))
                    for parameter in (found.old_value, found.new_value)
                )
            except (ValueError, SyntaxError):  # a constant, whose value may change
                return True
            return old == new or (isinstance(old, str) and isinstance(new, str) and " " in old)
    return False


def _worded(found: griffe.Breakage) -> str:
    values = (found.old_value, found.new_value)
    parameter = next((f"({v.name})" for v in values if isinstance(v, griffe.Parameter)), "")
    return f"{found.obj.path}{parameter}: {found.kind.value.lower()}"


def _tuple_breaks(old: Any, new: Any) -> Iterator[str]:
    """griffe does not see that a NamedTuple's fields are its constructor's parameters."""
    before, after = _tuple_fields(old), _tuple_fields(new)
    if before and after:
        required = {name for name in after if after[name] and not before.get(name)}
        if [*after][: len(before)] != [*before] or required:
            yield f"{old.path}: the tuple's fields were moved, or one more is required"


def _tuple_fields(member: Any) -> dict[str, bool]:
    """Whether each is required. Empty for anything but a NamedTuple."""
    try:
        if not member.is_class or "NamedTuple" not in map(str, member.bases):
            return {}
    except griffe.AliasResolutionError:
        return {}
    return {
        name: field.value is None
        for name, field in member.members.items()
        if field.is_attribute and "property" not in field.labels
    }
