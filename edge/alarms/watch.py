"""Alarms on the means of control: links, the quality of signals, the scan and the record."""

from collections import deque
from collections.abc import Mapping

import numpy as np

from config.plant import Plant
from config.signals import BIT, COUNT, bindings, signals
from config.wording import listed
from drivers.link import Link
from drivers.samples import Frame
from edge.history.health import Health

_MANY_TAGS = 5
_REPEATS = 5
_REPEATS_WITHIN_S = 600.0
_NAMES_SHOWN = 4


class Tally:
    """Faults that are too short to matter once, but not when they keep coming."""

    def __init__(self) -> None:
        self._times_s: deque[float] = deque(maxlen=_REPEATS)
        self._until_s = -1.0

    def add(self, now_s: float) -> None:
        self._times_s.append(now_s)
        frequent = len(self._times_s) == _REPEATS and now_s - self._times_s[0] <= _REPEATS_WITHIN_S
        if frequent or self.stands(now_s):
            self._until_s = now_s + _REPEATS_WITHIN_S

    def stands(self, now_s: float) -> bool:
        return now_s < self._until_s


def _alarm_of_each_tag(plant: Plant) -> dict[str, str]:
    """An instrument has an alarm of its own. Other tags share their machine's or their device's."""
    ids = {name: f"bad-signals:{tag.device}" for name, tag in plant.tags.items()}
    ids |= {a.tag: f"bad-instrument:{a.tag}" for a in plant.alarms.custom.values() if a.tag in ids}
    tags = bindings(plant)
    for signal in signals(plant):
        if tag := tags.get(signal.name):
            owner, _, role = signal.name.rpartition(".")
            if role in ("remote", "supervised"):
                ids[tag] = f"handshake-lost:{owner}"
            elif signal.output or signal.measure in (BIT, COUNT):
                ids[tag] = f"bad-signals:{owner}"
            else:
                ids[tag] = f"bad-instrument:{signal.name}"
    return ids


class FieldWatch:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self.alarm_of = _alarm_of_each_tag(plant)
        self.devices = list(dict.fromkeys(tag.device for tag in plant.tags.values()))
        """Those in use. A device without tags is never contacted."""
        self._was_up: dict[str, bool] = {}
        self._drops: dict[str, Tally] = {}
        self._names: tuple[str, ...] | None = None
        self._seen: tuple[bytes, list[int]] | None = None
        self._found: dict[str, str] = {}

    def check(
        self, frame: Frame, links: Mapping[str, Link], now_s: float, present: dict[str, str]
    ) -> None:
        down = []
        for number, device in enumerate(self.devices):
            if (link := links.get(device)) is None:
                continue
            if not link.up:
                down.append(number)
                if link.error:
                    present[f"link-down:{device}"] = link.error
                if self._was_up.get(device):
                    self._drops.setdefault(device, Tally()).add(now_s)
            if link.write_error:
                present[f"write-failed:{device}"] = link.write_error
            self._was_up[device] = link.up
        for device, drops in self._drops.items():
            if drops.stands(now_s):
                present[f"link-unsteady:{device}"] = ""
        if frame.names is not self._names:
            self._lay_out(frame.names)
        if (seen := (frame.qualities.tobytes(), down)) != self._seen:
            self._seen, self._found = seen, self._bad_tags(frame, down)
        present |= self._found

    def _lay_out(self, names: tuple[str, ...]) -> None:
        """Computed tags belong to one more device, which is never judged."""
        self._names, self._seen = names, None
        numbers = {device: number for number, device in enumerate(self.devices)}
        tags, none = self._plant.tags, len(numbers)
        self._device = np.array(
            [numbers[tags[name].device] if name in tags else none for name in names], dtype=np.intp
        )
        self._sizes = np.bincount(self._device, minlength=none + 1)

    def _bad_tags(self, frame: Frame, down: list[int]) -> dict[str, str]:
        bad = np.flatnonzero(frame.qualities)
        counts = np.bincount(self._device[bad], minlength=self._sizes.size)
        counts[[*down, -1]] = 0
        found = {}
        for number in np.flatnonzero((counts >= _MANY_TAGS) & (2 * counts >= self._sizes)):
            share = f"{counts[number]} / {self._sizes[number]}"
            found[f"many-bad-signals:{self.devices[number]}"], counts[number] = share, 0
        groups: dict[str, list[str]] = {}
        for slot in bad[counts[self._device[bad]] > 0].tolist():
            groups.setdefault(self.alarm_of[frame.names[slot]], []).append(frame.names[slot])
        return found | {id: listed(names, _NAMES_SHOWN) for id, names in groups.items()}


class RecordWatch:
    def __init__(self) -> None:
        self._lost = self._set_aside = 0

    def check(self, health: Health, present: dict[str, str]) -> None:
        """The counts only grow, so their alarms are present in the scans in which they do."""
        if health.store_error:
            present["store-failed"] = health.store_error
        if health.damaged_file:
            present["store-damaged"] = health.damaged_file.name
        if health.near_cap:
            present["disk-nearly-full"] = f"{health.disk_bytes / 1e9:.1f} GB"
        if health.influx_error:
            present["influx-failed"] = health.influx_error
        lost = health.samples_dropped + health.events_dropped + health.unsent_lost
        if lost > self._lost:
            present["history-lost"] = f"{lost:,}"
        if health.points_set_aside > self._set_aside:
            present["influx-refused"] = f"{health.points_set_aside:,}"
        self._lost, self._set_aside = lost, health.points_set_aside
