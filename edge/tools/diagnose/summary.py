"""The findings as text and as JSON."""

from collections.abc import Iterator

from edge.tools.diagnose.checks import MEANINGS, NOISE_STEP_S, Finding, gaps, usual_step_s
from edge.tools.diagnose.logged import Log

CAVEAT = (
    "Each signal is judged alone, so a finding may be true of the process, and an offset or a "
    "wrong gain goes unseen."
)
HEADER = ("Finding", "From", "Hours", "Readings", "Value")
_MOST_LINES = 5


def row(finding: Finding) -> tuple[str, str, str, str, str]:
    value = "" if finding.value is None else f"{finding.value:.5g}"
    start = f"{finding.start:%Y-%m-%d %H:%M}"
    return finding.kind, start, f"{finding.hours:.1f}", str(finding.readings), value


def notes(log: Log) -> Iterator[str]:
    step_s = usual_step_s(log.times)
    step = f"{step_s:g} s" if step_s < 120 else f"{step_s / 60:g} min"
    period = f"from {log.times[0]:%Y-%m-%d %H:%M} to {log.times[-1]:%Y-%m-%d %H:%M}"
    yield f"{len(log.times):,} rows {period}, usually {step} apart."
    if step_s > NOISE_STEP_S:
        yield "They are too far apart to judge noise."
    if empty := gaps(log.times):
        yield f"Gaps without rows: {len(empty)}, {sum(gap.hours for gap in empty):.1f} h in all."
    if log.repeated_rows:
        yield f"Rows left out because they repeat a time: {log.repeated_rows:,}."
    for name, reason in log.skipped.items():
        yield f"{name} is not checked: {reason}."
    for signal in log.signals:
        if signal.unreadable:
            yield f"Cells of {signal.name} with text, taken as missing: {signal.unreadable:,}."


def as_text(log: Log, found: dict[str, list[Finding]]) -> str:
    lines = [*notes(log), ""]
    for name, own in found.items():
        if not own:
            lines.append(f"{name}: nothing found")
        for kind, meaning in MEANINGS.items():
            if not (spans := [finding for finding in own if finding.kind == kind]):
                continue
            hours = sum(finding.hours for finding in spans)
            lines.append(f"{name}: {kind} ({len(spans)}, {hours:.1f} h in all): {meaning}")
            longest = sorted(spans, key=lambda finding: -finding.hours)[:_MOST_LINES]
            for _, start, span_h, _, value in sorted(map(row, longest)):
                lines.append(f"    {start}  {span_h:>6} h  {value}".rstrip())
            if len(spans) > _MOST_LINES:
                lines.append(f"    and {len(spans) - _MOST_LINES} shorter")
    return "\n".join([*lines, "", CAVEAT])


def as_json(log: Log, found: dict[str, list[Finding]]) -> dict[str, object]:
    return {
        "rows": len(log.times),
        "start": log.times[0].isoformat(),
        "end": log.times[-1].isoformat(),
        "step_s": usual_step_s(log.times),
        "repeated_rows": log.repeated_rows,
        "gaps": [[gap.start.isoformat(), gap.end.isoformat()] for gap in gaps(log.times)],
        "skipped": log.skipped,
        "signals": {
            signal.name: {
                "unit": signal.unit,
                "checked_as": signal.kind,
                "readings": len(signal.values) - signal.values.count(None),
                "unreadable": signal.unreadable,
                "findings": [
                    vars(finding)
                    | {"start": finding.start.isoformat(), "end": finding.end.isoformat()}
                    for finding in found[signal.name]
                ],
            }
            for signal in log.signals
        },
    }
