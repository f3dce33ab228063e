"""Why a reactor is in its mode and in its load mode."""

from config.codes import Code


class ModeReason(Code):
    """Why a reactor is in its mode, if not for a DO probe."""

    NORMAL = "normal"
    STRATEGY = "strategy"
    LOW_LOAD = "low-load"
    MIXING = "mixing"
    OPERATOR = "operator"
    INFLOW_LOST = "inflow-lost"
    CONTROLLER_FAILED = "controller-failed"


class DoFault(Code):
    """What the guideline's checks find wrong with the DO probes."""

    DO1_LOST = "do1-lost"
    DO2_LOST = "do2-lost"
    DO_INVERTED = "do-inverted"


class SuspectProbe(Code):
    """The diagnosis doubts a probe that the guideline's checks pass."""

    DO1_SUSPECT = "do1-suspect"
    DO2_SUSPECT = "do2-suspect"


class LoadModeReason(Code):
    """What chose the load mode, or with `adaptive` what stands in for its set-points."""

    STRATEGY = "strategy"
    TIME_BAND = "time-band"
    INFLOW = "inflow"
    OPERATOR = "operator"
    ADAPTIVE = "adaptive"


Distrust = DoFault | SuspectProbe
"""Why a DO probe is not used."""
