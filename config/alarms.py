"""Alarm settings: the built-in alarms' defaults, the user's own alarms, and whom to tell."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from config.base import Duration, NonNegative, Period, Section
from config.paths import PlantPath
from config.wording import shown, suggestion

if TYPE_CHECKING:
    from config.plant import Plant

Priority = Literal["low", "medium", "high"]
PRIORITIES: tuple[Priority, ...] = ("low", "medium", "high")
Language = Literal["en", "ja"]

_MIN, _H = 60.0, 3600.0


class Default(NamedTuple):
    scope: str
    """What the plant has one of these for: a unit, a cell, a device and so on."""
    priority: Priority
    on_delay_s: float = 0.0
    off_delay_s: float = 10.0
    has_limit: bool = False


KINDS = {
    # Signals and the service
    "link-down": Default("device", "high", 10, 30),
    "link-unsteady": Default("device", "low"),
    "write-failed": Default("device", "high", 10, 30),
    "many-bad-signals": Default("device", "high", 15, 30),
    "handshake-lost": Default("unit", "high", 30, 30),
    "bad-instrument": Default("signals", "low", _MIN, _MIN),
    "bad-signals": Default("signals", "low", _MIN, _MIN),
    "store-failed": Default("plant", "medium", 10, _MIN),
    "store-damaged": Default("plant", "medium"),
    "data-file-damaged": Default("plant", "medium"),
    "disk-nearly-full": Default("plant", "medium", 0, 10 * _MIN),
    "history-lost": Default("plant", "medium", 0, _H),
    "influx-failed": Default("plant", "low", 5 * _MIN, _MIN),
    "influx-refused": Default("plant", "low", 0, _H),
    "scan-overrun": Default("plant", "low"),
    "notify-failed": Default("target", "medium"),
    "service-fault": Default("plant", "medium", 0, 10 * _MIN),
    "alarms-failed": Default("plant", "high", 0, _MIN),
    "plant-file-rejected": Default("plant", "medium"),
    "state-unreadable": Default("plant", "medium"),
    "state-lost": Default("plant", "high", 5),
    "inspection-due": Default("plant", "low"),
    "lab-limit": Default("plant", "medium"),
    # Units and machines
    "controller-failed": Default("unit", "high", 0, 6 * _MIN),
    "local": Default("unit", "low", 10),
    "plc-not-following": Default("unit", "high", _MIN),
    "handed-back": Default("unit", "high", 20, 5 * _MIN),
    "other-writer": Default("unit", "high", 30, 2 * _MIN),
    "tripped": Default("machine", "medium", 2),
    "failed-to-start": Default("machine", "medium", 2, 2 * _MIN),
    "failed-to-stop": Default("machine", "medium", 2),
    "status-doubtful": Default("machine", "medium", 10, 2 * _MIN),
    "machine-by-hand": Default("machine", "low", _H),
    "output-astray": Default("unit", "medium", 10, 5 * _MIN),
    "short-of-machines": Default("bank", "high", 30, 2 * _MIN),
    "no-flow": Default("unit", "medium", 0, 5 * _MIN),
    # Reactors
    "do-fault": Default("reactor", "medium", 5),
    "hold-ending": Default("reactor", "medium"),
    "air-raised": Default("reactor", "medium", 30 * _MIN, _H),
    "fixed-air": Default("reactor", "medium", 10, _MIN),
    "no-oxygen": Default("reactor", "high", 30 * _MIN, 10 * _MIN, has_limit=True),
    # A sound plant may run its blowers flat out through the morning peak, for about four hours.
    "do-low": Default("probe", "medium", 5 * _H, 30 * _MIN, has_limit=True),
    "do-high": Default("probe", "low", 2 * _H, 30 * _MIN, has_limit=True),
    "probe-suspect": Default("reactor", "medium", 0, 10 * _MIN),
    "diffuser-fouling": Default("reactor", "low", 0, _H),
    "adaptive-blind": Default("reactor", "low", 10 * _MIN, 10 * _MIN),
    "not-in-auto": Default("reactor", "low", _H),
    "setpoints-ignored": Default("reactor", "low"),
    "no-circulation": Default("reactor", "high", 3 * _MIN, 30),
    "mixing-missed": Default("reactor", "low", 0, 15 * _MIN),
    "sludge-settling": Default("reactor", "low", 26 * _H, 5 * _MIN, has_limit=True),
    "high-load": Default("blowers", "medium", 5 * _H, 30 * _MIN, has_limit=True),
    "high-nitrogen": Default("reactor", "medium", 2 * _H, 30 * _MIN, has_limit=True),
    "high-ammonium": Default("reactor", "medium", 2 * _H, 30 * _MIN, has_limit=True),
    "high-nitrate": Default("reactor", "medium", 2 * _H, 30 * _MIN, has_limit=True),
    "wasting-blind": Default("reactor", "low", 30 * _MIN, 10 * _MIN),
    "solids-disagree": Default("reactor", "low", 6 * _H, _H),
    "low-asrt": Default("reactor", "low", _H, _H),
    # Filters
    "presettler-high-high": Default("train", "high", _MIN, 5 * _MIN, has_limit=True),
    "high-filtrate-ss": Default("train", "low", 30 * _MIN, 30 * _MIN, has_limit=True),
    "frequent-washes": Default("train", "low", 0, 4 * _H),
    "no-filtering-cell": Default("train", "high", 10),
    "valves-unknown": Default("train", "high", 2 * _MIN, 30),
    "wash-tank-high-high": Default("train", "medium", 5 * _MIN, 10 * _MIN),
    "wash-tank-gauge": Default("train", "medium"),
    "wash-blocked": Default("train", "medium", 5 * _MIN, _MIN),
    "valve-stuck": Default("cell", "medium", 0, 5 * _MIN),
    "wash-given-up": Default("cell", "medium", 0, _H),
    "low-wash-flow": Default("cell", "low"),
    "creeping-head-loss": Default("cell", "low"),
    "gauges-disagree": Default("cell", "low", 0, 30 * _MIN),
    "head-loss-unknown": Default("cell", "medium", _MIN, _MIN),
}


class Override(Section):
    """What is left out keeps its default."""

    enabled: bool | None = None
    priority: Priority | None = None
    on_delay_s: Duration | None = None
    off_delay_s: Duration | None = None
    limit: float | None = None
    deadband: NonNegative | None = None


class Text(Section):
    en: str
    ja: str


def _in_both_languages(value: object) -> object:
    return {"en": value, "ja": value} if isinstance(value, str) else value


_Text = Annotated[Text, BeforeValidator(_in_both_languages)]


class CustomAlarm(Section):
    """The user's own alarm on one tag."""

    tag: str
    above: float | None = None
    below: float | None = None
    equals: float | None = None
    """For a contact or a code."""
    deadband: NonNegative = 0.0
    priority: Priority = "low"
    on_delay_s: Duration = 0.0
    off_delay_s: Duration = 0.0
    title: _Text | None = None
    cause: _Text | None = None
    remedy: _Text | None = None

    @model_validator(mode="after")
    def _one_test(self) -> Self:
        if [self.above, self.below, self.equals].count(None) != 2:
            raise ValueError("give one of above, below and equals; a second needs its own alarm")
        if self.equals is not None and self.deadband:
            raise ValueError("equals takes no deadband; remove it")
        return self


def check_webhook_url(url: str) -> str:
    """The message never repeats the address, which may be a secret."""
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or "@" in parts.netloc or not re.fullmatch(r"[!-~]+", url):
        raise ValueError("write the address like https://host/path, in ASCII and with no login")
    return url


def _mailbox(address: str) -> str:
    if not re.fullmatch(r"[\w.!#$%&'*+/=?^`{|}~-]+@[\w.-]+", address, re.ASCII):
        raise ValueError(f"{shown(address)} is not one e-mail address, like duty@example.org")
    return address


_Mailbox = Annotated[str, AfterValidator(_mailbox)]


class Target(Section):
    min_priority: Priority = "medium"
    language: Language = "ja"
    cleared: bool = True
    """Also tell when an alarm ends."""
    gather_s: Duration = 60.0
    """After a message, further alarms are gathered for this long and sent as one."""
    retry_s: Period = 10.0
    """The first wait after a failure. It doubles, up to 32 times this."""
    timeout_s: Period = 10.0
    ca_file: PlantPath | None = None


class Webhook(Target):
    url: Annotated[str, AfterValidator(check_webhook_url)] | None = None
    url_env: str | None = None
    url_file: PlantPath | None = None
    """A chat service's address is itself the secret."""
    token_env: str | None = None
    token_file: PlantPath | None = None
    format: Literal["json", "slack", "teams"] = "json"

    @model_validator(mode="after")
    def _one_address(self) -> Self:
        if [self.url, self.url_env, self.url_file].count(None) != 2:
            raise ValueError("give one of url, url_env and url_file")
        if self.token_env and self.token_file:
            raise ValueError("keep only one of token_env and token_file")
        return self


class Email(Target):
    host: Annotated[str, Field(min_length=1)]
    port: Annotated[int, Field(ge=1, le=65535)] | None = None
    """587, 465 or 25, by `security`, if left out."""
    security: Literal["starttls", "tls", "none"] = "starttls"
    sender: _Mailbox
    to: Annotated[
        list[_Mailbox],
        Field(min_length=1),
        BeforeValidator(lambda to: [to] if isinstance(to, str) else to),
    ]
    username: str | None = None
    password_env: str | None = None
    password_file: PlantPath | None = None

    @model_validator(mode="after")
    def _sound_login(self) -> Self:
        if bool(self.password_env) + bool(self.password_file) != bool(self.username):
            raise ValueError("a login needs username, and one of password_env and password_file")
        if self.username and self.security == "none":
            raise ValueError("a password is never sent in the clear; use security: starttls or tls")
        return self


class Alarms(Section):
    max_shelve_s: Period = 24 * _H
    overrides: dict[str, Override] = Field(default_factory=dict)
    """By kind, or by the id of one alarm, which wins."""
    custom: dict[str, CustomAlarm] = Field(default_factory=dict)
    webhooks: dict[str, Webhook] = Field(default_factory=dict)
    emails: dict[str, Email] = Field(default_factory=dict)


def places(plant: "Plant") -> dict[str, list[str]]:
    """For each scope of KINDS, what an alarm of that scope can be about."""
    from config.signals import bindings, signals  # they import this module, through the plant

    names = [signal.name for signal in signals(plant)]
    machines = [name.removesuffix(".tripped") for name in names if name.endswith(".tripped")]
    owners = [signal.rpartition(".")[0] for signal in bindings(plant)]
    return {
        "plant": [""],
        "device": [*plant.devices],
        "target": [*plant.alarms.webhooks, *plant.alarms.emails],
        "signals": [*dict.fromkeys([*names, *filter(None, owners), *plant.tags, *plant.devices])],
        "unit": [*plant.units],
        "reactor": [*plant.reactors],
        "probe": [f"{name}.{probe}" for name in plant.reactors for probe in ("do1", "do2")],
        "blowers": [*plant.blowers],
        "train": [*plant.trains],
        "cell": [name.removesuffix(".head_loss") for name in names if name.endswith(".head_loss")],
        "machine": machines,
        "bank": [*dict.fromkeys(name.rstrip("0123456789") for name in machines)],
    }


def computed_tags(plant: "Plant") -> list[str]:
    """The tags that the controllers add to each frame."""
    roles = ("mode", "load_mode", "do1_setpoint", "do2_setpoint", "air_demand", "speed_demand")
    estimates = ("uptake", "aerobic_share", "transfer_efficiency", "suspect")
    adaptive = [name for name, reactor in plant.reactors.items() if reactor.strategy == "adaptive"]
    return [
        *(f"{name}.{role}" for name in plant.reactors for role in (*roles, *estimates)),
        *(f"{name}.{probe}_advised" for name in adaptive for probe in ("do1", "do2")),
        *(f"{name}.asrt" for name, reactor in plant.reactors.items() if reactor.wasting),
        *(f"{name}.demand" for name in (*plant.blowers, *plant.return_pumps)),
        *(f"{cell}.{role}" for cell in places(plant)["cell"] for role in ("step", "wash_due")),
    ]


def alarm_faults(plant: "Plant") -> Iterator[tuple[tuple[str, ...], str]]:
    """The key path and message of each reference to something that the plant lacks."""
    alarms = plant.alarms
    for name in alarms.emails:
        if name in alarms.webhooks:
            yield ("alarms", "emails", name), "a webhook has this name; rename one"
    tags = dict.fromkeys([*plant.tags, *computed_tags(plant)] if alarms.custom else [])
    for name, alarm in alarms.custom.items():
        if alarm.tag not in tags:
            advice = suggestion(alarm.tag, tags)
            yield ("alarms", "custom", name, "tag"), f"no tag is named {shown(alarm.tag)}; {advice}"
    known = places(plant) if alarms.overrides else {}
    for key, override in alarms.overrides.items():
        path = ("alarms", "overrides", key)
        kind, colon, place = key.partition(":")
        if kind not in KINDS:
            yield path, f"no alarm is of the kind {shown(kind)}; {suggestion(kind, KINDS)}"
        elif colon and (not place or place not in known[KINDS[kind].scope]):
            ids = [f"{kind}:{place}" if place else kind for place in known[KINDS[kind].scope]]
            yield path, f"the plant has no such alarm; {suggestion(key, ids)}"
        elif not KINDS[kind].has_limit and (override.limit, override.deadband) != (None, None):
            yield path, f"{kind} has no limit or deadband; remove them"
