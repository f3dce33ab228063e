"""The findings as an HTML page, with a plot of each signal."""

import plotly.graph_objects as go

from edge.common.html_report import COLOURS, HtmlReport
from edge.tools.diagnose.checks import MEANINGS, Finding
from edge.tools.diagnose.logged import Log, Signal
from edge.tools.diagnose.summary import CAVEAT, HEADER, notes, row

_MOST_POINTS = 6000
_MOST_ROWS = 50


def _thinned(values: list[float | None]) -> list[int]:
    """The rows to draw: the lowest and highest of each bin, so that no spike is lost."""
    size = -(-2 * len(values) // _MOST_POINTS)
    rows = set()
    for start in range(0, len(values), size):
        read = [(v, n) for n, v in enumerate(values[start : start + size], start) if v is not None]
        rows |= {min(read)[1], max(read)[1]} if read else {start}
    return sorted(rows)


def _figure(log: Log, signal: Signal, found: list[Finding]) -> go.Figure:
    rows = _thinned(signal.values)
    times, values = [log.times[n] for n in rows], [signal.values[n] for n in rows]
    figure = go.Figure(go.Scatter(name=signal.name, x=times, y=values, line={"width": 0.8}))
    for n, kind in enumerate(MEANINGS):
        if spans := [finding for finding in found if finding.kind == kind]:
            figure.add_scatter(
                name=kind,
                x=[time for span in spans for time in (span.start, span.end, None)],
                y=[y for span in spans for y in (span.value or 0.0, span.value or 0.0, None)],
                mode="lines+markers",
                line={"width": 4, "color": COLOURS[1 + n % (len(COLOURS) - 1)]},
            )
    return figure.update_layout(height=280, yaxis_title=signal.unit, showlegend=bool(found))


def page(title: str, log: Log, found: dict[str, list[Finding]]) -> HtmlReport:
    report = HtmlReport(f"Probe health: {title}")
    report.paragraph(CAVEAT)
    for note in notes(log):
        report.note(note)
    kinds = {finding.kind for own in found.values() for finding in own}
    if kinds:
        report.table(("Finding", "The signal"), [(k, MEANINGS[k]) for k in MEANINGS if k in kinds])
    for signal in sorted(log.signals, key=lambda signal: not found[signal.name]):
        own = found[signal.name]
        report.heading(signal.name)
        caption = f"Findings: {len(own)}" if own else "Nothing found"
        report.figure(_figure(log, signal, own), caption)
        if own:
            longest = sorted(own, key=lambda finding: -finding.hours)[:_MOST_ROWS]
            report.table(HEADER, map(row, sorted(longest, key=lambda finding: finding.start)))
        if len(own) > _MOST_ROWS:
            report.note(f"These are the {_MOST_ROWS} longest.")
    return report
