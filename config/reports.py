"""The daily and monthly reports. See docs/reports.md."""

from typing import Literal

from config.base import NonNegative, Positive, Section, TimeOfDay

Language = Literal["ja", "en"]


class EffluentLimits(Section):
    """In mg/L. The defaults are those of the guideline's demonstration site; null is no limit."""

    bod: Positive | None = 15.0
    """The limit on BOD, in mg/L."""
    cod: Positive | None = None
    """The limit on COD, in mg/L."""
    ss: Positive | None = None
    """The limit on suspended solids, in mg/L."""
    tn: Positive | None = 10.0
    """The limit on total nitrogen, in mg/L."""
    nh4: Positive | None = None
    """The limit on ammonium, in mg/L as nitrogen."""
    no3: Positive | None = None
    """The limit on nitrate, in mg/L as nitrogen."""
    tp: Positive | None = 3.0
    """The limit on total phosphorus, in mg/L."""


class Reports(Section):
    at: TimeOfDay = "00:10"
    """When the reports of the day before are written."""
    language: Language = "ja"
    """The language of those reports."""
    limits: EffluentLimits = EffluentLimits()
    """The effluent limits of the site's permit. `null` means no limit."""
    co2_kg_kwh: NonNegative = 0.55
    """The CO₂ emitted for each kWh of electricity, in kg."""
    power_tag: str | None = None
    """The tag of a power meter, in kW. Without one, energy is estimated from the ratings."""
    tags: tuple[str, ...] = ()
    """Further tags whose means are reported."""
