"""A reactor's probe diagnosis and adaptive set-points. See diagnostics.md and adaptive.md."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from config.base import Duration, Period, Positive, Section


class Diagnostics(Section):
    enabled: bool = True
    """Whether probes are judged. The estimates are made either way."""
    full_speed_m_s: Annotated[float, Field(gt=0, le=2)] | None = None
    """The channel's mean velocity with the duty generators at 100%, as measured on site."""
    nudge_pct: Annotated[float, Field(ge=0, le=40)] = 30.0
    """How far a test moves the air, up and then down. Zero forbids tests."""
    max_nudges_per_day: Annotated[int, Field(ge=1, le=12)] = 6
    routine_every_s: Duration = 7 * 86400.0
    """Between tests that nothing has called for. Zero leaves them out."""
    noisy_above_mg_l: Positive = 0.2
    fouled_below_pct: Annotated[float, Field(ge=0, lt=100)] = 80.0
    """Of the best oxygen transfer efficiency so far."""


class Adaptive(Section):
    """Targets are in mg/L as nitrogen. A mean is over a week, and the peak is an hour's."""

    act: bool = False
    """Where the operator's switch stands until it is first used."""
    nh4_mean_mg_l: Positive = 1.5
    nh4_peak_mg_l: Positive = 3.0
    no3_mean_mg_l: Positive = 2.5
    lab_valid_s: Period = 10 * 86400.0
    gap_max_mg_l: Positive = 1.6
    """Of DO1 over DO2. A wider gap means slower water, in which the loops may hunt."""

    @model_validator(mode="after")
    def _peak_above_mean(self) -> Self:
        if self.nh4_peak_mg_l < self.nh4_mean_mg_l:
            raise ValueError("nh4_peak_mg_l must not be below nh4_mean_mg_l")
        return self
