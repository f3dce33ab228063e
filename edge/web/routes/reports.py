"""Reports, lab results and inspections."""

from collections.abc import Container, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, ConfigDict, Field

from config.reports import Language
from controllers import orders
from edge.accounts.audit import Entry
from edge.reports import workbook
from edge.reports.checklist import Words
from edge.reports.inspections import SignOff
from edge.reports.lab import LABELS, TESTED, Analyte, Point, Result
from edge.reports.lab_upload import read_upload
from edge.reports.office import Period
from edge.reports.printable import to_html
from edge.web.lanes import LONG_READS, UPLOADS
from edge.web.replies import Problem, iso, joined, reply, to_json
from edge.web.site import Site, TheSite, TheUser

router = APIRouter(tags=["Reports"])

_Note = Annotated[str, Field(max_length=500)]
_FILE_BODY = {"content": {"application/octet-stream": {"schema": {"format": "binary"}}}}


class _Form(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class LabResult(_Form):
    day: date
    point: Point
    analyte: Analyte
    value: float
    below: bool = False
    note: _Note = ""


class LabResults(_Form):
    results: Annotated[list[LabResult], Field(min_length=1, max_length=500)]


class Inspected(_Form):
    tasks: Annotated[list[str], Field(min_length=1, max_length=100)]
    sound: bool = True
    note: _Note = ""


@router.get("/api/reports/{period}")
async def report(
    site: TheSite,
    period: str,
    format: Literal["json", "xlsx", "html"] = "json",
    language: Language | None = None,
) -> Response:
    """The report of a day, such as 2025-04-30, or of a month, such as 2025-04."""
    chosen = Period.parse(period)
    language = language or site.plant.reports.language
    return await LONG_READS.run(lambda: _report(site, chosen, format, language))


def _report(site: Site, chosen: Period, format: str, language: Language) -> Response:
    made = site.office.report(chosen, language)
    if format == "json":
        return reply(to_json(made))
    saved_as = {"Content-Disposition": f'attachment; filename="{chosen.name}.{format}"'}
    if format == "html":
        return Response(to_html(made), headers=saved_as, media_type="text/html")
    return Response(workbook.to_xlsx(made), headers=saved_as, media_type=workbook.CONTENT_TYPE)


@router.get("/api/lab")
def lab(site: TheSite, first: date | None = None, last: date | None = None) -> Response:
    """Lab results, of the last 90 days by default, with the limits and what can be entered."""
    last = last or site.office.today
    first = first or max(last, date.min + timedelta(90)) - timedelta(90)
    pieces = site.office.lab.pieces(first, last)
    texts = (to_json([_shown(site, result) for result in piece])[1:-1] for piece in pieces)
    opening = next(texts, "")  # before the status is sent, in case the store fails
    rest = {"limits": site.plant.reports.limits.model_dump(), "points": TESTED, "labels": LABELS}

    def body() -> Iterator[str]:
        yield '{"results":[' + opening
        yield from ("," + text for text in texts)
        yield "]," + to_json(rest)[1:]

    return StreamingResponse(body(), media_type="application/json")


@router.post("/api/lab")
def enter_lab(site: TheSite, user: TheUser, form: LabResults) -> Response:
    """Enter results, all or none. Each replaces any of the same day, point and analyte."""
    results = [Result(**result.model_dump()) for result in form.results]
    said = {(r.day, r.point, r.analyte) for r in form.results if "note" in r.model_fields_set}
    return reply(joined({"changes": _enter(site, user.name, results, trial=False, cleared=said)}))


@router.post("/api/lab/import", openapi_extra={"requestBody": _FILE_BODY})
async def import_lab(
    site: TheSite,
    user: TheUser,
    request: Request,
    point: Annotated[Point | None, Query(description="Where the sheet gives none.")] = None,
    trial: Annotated[bool, Query(description="Only show what would change.")] = False,
    name: Annotated[str, Query(max_length=200, description="For error messages.")] = "sheet",
) -> Response:
    """Enter the results in a lab's CSV or xlsx file, which is the request's body."""
    content = await request.body()

    def work() -> Response:
        results, ignored = read_upload(content, name, point, site.plant.zone, site.office.today)
        changes = _enter(site, user.name, results, trial=trial)
        counts = {"read": to_json(len(results)), "ignored": to_json(ignored)}
        return reply(joined({"changes": changes, **counts}))

    return await UPLOADS.run(work)


@router.delete("/api/lab/{day}/{point}/{analyte}")
def remove_lab(site: TheSite, user: TheUser, day: date, point: Point, analyte: Analyte) -> Response:
    """Remove a result that was entered by mistake."""
    if (old := site.office.lab.remove(day, point, analyte)) is None:
        raise Problem(404, "no-such-result", "There is no such result.")
    site.note(Entry(site.now, user.name, "remove-lab-result", _target(old), _audited(old)))
    site.office.refresh_reminders()
    return reply("{}")


def _enter(
    site: Site,
    by: str,
    results: Sequence[Result],
    *,
    trial: bool,
    cleared: Container[tuple[date, Point, Analyte]] = (),
) -> str:
    office, signed = site.office, (result._replace(by=by) for result in results)
    changes = office.lab.enter(signed, office.today, trial=trial, cleared=cleared)
    if not trial:
        site.note(
            *(
                Entry(site.now, by, "enter-lab-result", _target(new), _audited(old), _audited(new))
                for old, new in changes
            )
        )
        office.refresh_reminders()
        if any(new.point == "effluent" and new.analyte in ("nh4", "no3") for _, new in changes):
            _tell_reactors(site, by)
    return to_json([_shown(site, new) | {"was": old and old.text} for old, new in changes])


def _tell_reactors(site: Site, by: str) -> None:
    """The adaptive strategy steers by the newest effluent nitrogen, where it has no probe."""
    newest = {result.analyte: result for result in site.office.lab.latest_effluent()}
    if (nh4 := newest.get("nh4")) is None:
        return
    same_day = site.office.lab.between(nh4.day, nh4.day)
    mg_l = {r.analyte: r.value / (1 + r.below) for r in same_day if r.point == "effluent"}
    age_s = max(site.now - datetime.combine(nh4.day, time(12), site.plant.zone).timestamp(), 0.0)
    for name, reactor in site.plant.reactors.items():
        if reactor.strategy == "adaptive":
            order = orders.LabResult(
                unit=name, nh4_mg_l=mg_l["nh4"], no3_mg_l=mg_l.get("no3"), age_s=age_s
            )
            site.service.submit(order, by)


def _shown(site: Site, result: Result) -> dict[str, object]:
    exceeds = result.exceeds(site.plant.reports.limits)
    return result._asdict() | {"day": str(result.day), "text": result.text, "exceeds": exceeds}


def _target(result: Result) -> str:
    return f"{result.day} {result.point} {LABELS[result.analyte]}"


def _audited(result: Result | None) -> object:
    return result and {"value": result.text} | ({"note": result.note} if result.note else {})


@router.get("/api/inspections")
def inspections(site: TheSite, limit: Annotated[int, Query(ge=1, le=5000)] = 50) -> Response:
    """Each task with its last sign-off and due date; the latest sign-offs; and run hours."""

    def signed(sign_off: SignOff) -> dict[str, object]:
        return sign_off._asdict() | {"time": iso(sign_off.time, site.plant.zone)}

    def worded(words: Words) -> dict[str, str]:
        return {"en": words[0], "ja": words[1]}

    book, hours = site.office.inspections, _run_hours(site)
    tasks = [
        {
            "id": task.id,
            "every": task.every,
            "equipment": worded(task.equipment),
            "checks": [*map(worded, task.checks)],
            "machines": [*filter(task.covers, hours)],
            "last": last and signed(last),
            "due": due and str(due),
        }
        for task, last, due in book.standings()
    ]
    members = {"tasks": tasks, "log": [*map(signed, book.log(limit))], "run_hours": hours}
    return reply(joined({key: to_json(value) for key, value in members.items()}))


@router.post("/api/inspections")
def sign_off(site: TheSite, user: TheUser, form: Inspected) -> Response:
    """Sign tasks off. If not all was `sound`, the note says what was found."""
    ids, now = dict.fromkeys(form.tasks), site.now
    site.office.inspections.sign_off(ids, now, user.name, form.sound, form.note, _run_hours(site))
    found = form.model_dump(exclude={"tasks"})
    site.note(*(Entry(now, user.name, "sign-off", id, new=found) for id in ids))
    site.office.refresh_reminders()
    return reply("{}")


def _run_hours(site: Site) -> dict[str, float]:
    return {
        name: machine["run_hours"]
        for section in site.view.status.values()
        if isinstance(section, dict)
        for unit in section.values()
        if isinstance(unit, dict)
        for name, machine in unit.get("machines", {}).items()
    }
