"""The checks that span sections of a plant file.

They run on a salvaged plant too, so each stands alone under `suppress(Undecided)`.
"""

import re
from collections.abc import Hashable, Iterator
from contextlib import suppress
from typing import NamedTuple

from config.alarms import alarm_faults, computed_tags
from config.equipment import Unit
from config.measures import standard_unit
from config.plant import Plant
from config.salvage import Undecided
from config.signals import BIT, COUNT, INFLOW, Signal, signals_by_unit
from config.tag_checks import (
    check_devices,
    check_tags,
    is_one_bit,
    place_key,
    places_of,
    write_fault,
)
from config.unit_kind import Faults
from config.unit_kinds import UNIT_KINDS
from config.wording import closest, listed, shown, suggestion
from config.yaml_tree import KeyPath

__all__ = ["Faults", "plant_faults"]

_MISSING_ONE_BY_ONE = 3


class _Binding(NamedTuple):
    signal: Signal
    tag: str
    stated_at: KeyPath
    """Where the file names the tag, or else the unit."""
    explicit: bool


def plant_faults(plant: Plant, *, all_tags_known: bool = True) -> Faults:
    """Each fault's key path and message. A tag is not missed while an I/O list is unreadable."""
    checks = [_names(plant), check_devices(plant), check_tags(plant), _sewage(plant)]
    checks += [check(plant) for kind in UNIT_KINDS.values() for check in kind.checks]
    checks += [_roles(plant), _wiring(plant), _outputs(plant)]
    if all_tags_known:
        checks += [_missing_tags(plant), alarm_faults(plant), _reported_tags(plant)]
    for check in checks:
        with suppress(Undecided):
            yield from check


def _units(plant: Plant) -> Iterator[tuple[str, str, Unit]]:
    for section in UNIT_KINDS:
        with suppress(Undecided):
            yield from ((section, name, unit) for name, unit in getattr(plant, section).items())


def _names(plant: Plant) -> Faults:
    first_in: dict[str, str] = {}
    for section, name, _ in _units(plant):
        if not re.fullmatch(r"\w[\w-]{0,39}", name):
            yield (section, name), "a unit's name takes up to 40 letters, digits, _ and -"
        if first_in.setdefault(name, section) != section:
            yield (section, name), f"{first_in[name]} has a unit of this name; rename one"
    for section in ("devices", "tags"):
        for name in getattr(plant, section):
            if not 0 < len(name) <= 200 or name != name.strip() or re.search(r"[\x00-\x1f]", name):
                message = "a name takes 1 to 200 characters on one line, with no space at its ends"
                yield (section, name), message


def _sewage(plant: Plant) -> Faults:
    if plant.sewage is None:
        for section, _, _ in _units(plant):
            if UNIT_KINDS[section].needs_sewage:
                advice = "add a line like sewage: {mean_m3_d: 2810}"
                yield (section,), f"units need the sewage flow; {advice}"
                return
    elif (most := plant.sewage.max_day_m3_d) and most < plant.sewage.mean_m3_d:
        yield ("sewage", "max_day_m3_d"), "must not be below mean_m3_d"


def _bindings_by_unit(plant: Plant) -> Iterator[tuple[KeyPath, list[_Binding]]]:
    with suppress(Undecided):
        if plant.sewage:
            tag = plant.sewage.tag
            inflow = _Binding(Signal(INFLOW, "m3/h"), tag, ("sewage", "tag"), tag != INFLOW)
            yield ("sewage",), [inflow]
    for section, name, unit in _units(plant):
        with suppress(Undecided):
            alone = Plant.model_construct(**{section: {name: unit}})  # type: ignore[arg-type]
            bindings = []
            for signal in signals_by_unit(alone)[name]:
                role = signal.name.removeprefix(f"{name}.")
                explicit = role in unit.tags
                at = (section, name, "tags", role) if explicit else (section, name)
                bindings.append(_Binding(signal, unit.tags.get(role, signal.name), at, explicit))
            yield (section, name), bindings


def _wired(plant: Plant) -> list[_Binding]:
    return [b for _, own in _bindings_by_unit(plant) for b in own if b.tag in plant.tags]


def _roles(plant: Plant) -> Faults:
    bindings = dict(_bindings_by_unit(plant))
    for section, name, unit in _units(plant):
        if own := bindings.get((section, name)):
            roles = [binding.signal.name.removeprefix(f"{name}.") for binding in own]
            for role in unit.tags:
                if role not in roles:
                    yield (section, name, "tags", role), f"no such role; {suggestion(role, roles)}"


def _missing_tags(plant: Plant) -> Faults:
    units = list(_bindings_by_unit(plant))
    spare = sorted(plant.tags.keys() - {b.tag for _, own in units for b in own})
    for path, bindings in units:
        lacking = [b for b in bindings if b.tag not in plant.tags]
        needed = [b.tag for b in lacking if not b.explicit and not b.signal.optional]
        for binding in lacking:
            if binding.explicit:
                advice = _near(binding.tag, spare) or "; add it under tags"
                yield binding.stated_at, f"no tag is named {shown(binding.tag)}{advice}"
        remedy = "or name the site's own tag in this section's `tags`"
        if path == ("sewage",):
            remedy = "or name the inflow meter with `tag`"
        if len(needed) > _MISSING_ONE_BY_ONE:
            yield path, f"lacks {len(needed)} tags: {listed(needed, 60)}; add each, {remedy}"
        else:
            yield from (
                (path, f"needs the tag {t}; add it, {remedy}{_near(t, spare)}") for t in needed
            )


def _near(tag: str, spare: list[str]) -> str:
    near = closest(tag, spare)
    return f"; is {near} meant?" if near else ""


def _reported_tags(plant: Plant) -> Faults:
    reports = plant.reports
    named: dict[KeyPath, str | None] = {("power_tag",): reports.power_tag}
    named |= {("tags", index): tag for index, tag in enumerate(reports.tags)}
    unlisted = {path: tag for path, tag in named.items() if tag and tag not in plant.tags}
    computed = set(computed_tags(plant) if unlisted else ())
    for path, tag in unlisted.items():
        if tag not in computed:
            yield ("reports", *path), f"no tag is named {shown(tag)}; {suggestion(tag, plant.tags)}"
    if reports.power_tag in plant.tags and plant.tags[reports.power_tag].unit != "kW":
        yield ("reports", "power_tag"), f"give {shown(reports.power_tag)} the unit kW"
    elif reports.power_tag not in plant.tags and reports.power_tag in computed:
        yield ("reports", "power_tag"), "this tag is computed; name a meter's tag, in kW"


def _wiring(plant: Plant) -> Faults:
    for signal, name, _, _ in _wired(plant):
        tag = plant.tags[name]
        with suppress(Undecided):
            if signal.output and (fault := write_fault(plant, tag)):
                key, remedy = fault
                yield ("tags", name, key), f"{signal.name} is a command; {remedy}"
        with suppress(Undecided):
            if is_one_bit(plant, tag) and signal.measure != BIT:
                yield ("tags", name), f"{signal.name} is a number, but this tag is a single bit"
        with suppress(Undecided):
            stated = tag.unit.strip(" -")
            if (
                signal.measure not in (BIT, COUNT)
                and stated
                and standard_unit(stated) != signal.measure
            ):
                yield (
                    ("tags", name, "unit"),
                    f"{signal.name} is in {signal.measure}, not {stated}; convert the value with "
                    f"scale and write unit: {signal.measure}",
                )


def _outputs(plant: Plant) -> Faults:
    wired = _wired(plant)
    commands: dict[str, _Binding] = {}
    for binding in sorted(wired, key=lambda binding: not binding.signal.output):
        if first := commands.get(binding.tag):
            blamed = binding if binding.explicit else first
            yield (
                blamed.stated_at,
                f"{first.signal.name} and {binding.signal.name} share the tag {binding.tag}; "
                "a command needs a tag of its own",
            )
        elif binding.signal.output:
            commands[binding.tag] = binding
    written: dict[Hashable, str] = {}
    for name in [*commands, *(name for name in plant.tags if name not in commands)]:
        with suppress(Undecided):
            tag = plant.tags[name]
            places = places_of(plant, tag)
            if other := next((written[place] for place in places if place in written), None):
                yield (
                    ("tags", name, place_key(tag)),
                    f"overlaps {other}, which dualdo writes; give each its own place",
                )
            elif name in commands:
                written |= dict.fromkeys(places, name)
