"""The alarm list, its journal and its rates."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Annotated

from fastapi import APIRouter, Query, Response

from edge.accounts.users import normal
from edge.alarms.catalogue import event_texts, texts
from edge.alarms.rates import rates
from edge.alarms.system import AlarmSystem
from edge.history.reader import StoredEvent
from edge.web.replies import Problem, joined, reply, to_json
from edge.web.routes.history import Moment, Page, period, shown_event
from edge.web.site import TheSite

router = APIRouter(tags=["Alarms"])

_BATCH = 500


@router.get("/api/alarms")
async def alarms(site: TheSite) -> Response:
    """Each alarm that is not normal, the most pressing first, with its cause and remedy."""
    return reply(joined({"alarms": to_json(site.view.alarms)}))


@router.get("/api/alarms/configured")
def configured(site: TheSite) -> Response:
    """Every alarm that the plant can raise, with its settings and its state."""
    standing = {row["id"]: row for row in site.view.alarms}
    rows = [row | standing.get(row["id"], {}) for row in AlarmSystem(site.plant).configured()]
    return reply(joined({"alarms": to_json(rows)}))


@router.get("/api/alarms/journal")
def journal(
    site: TheSite,
    start: Moment = None,
    end: Moment = None,
    text: str = "",
    before_id: Page = None,
    limit: Annotated[int, Query(ge=1, le=2000)] = 200,
) -> Response:
    """Alarm events, newest first. Each word of `text` must occur, in English or Japanese."""
    first, last = period(site, start, end, math.inf)
    words = normal(text).casefold().split()

    def newest_first(before: int | None) -> Iterator[StoredEvent]:
        while batch := site.history.events(
            first, last if end else math.inf, ["alarm"], None, None, _BATCH, True, before_id=before
        ):
            yield from batch
            before = batch[-1].id

    def matches(event: StoredEvent) -> bool:
        own = event_texts(site.plant, event)
        parts = [*own["title"].values(), *own["transition"].values(), *event.detail.values()]
        haystack = normal(" ".join(map(str, parts))).casefold()
        return all(word in haystack for word in words)

    found = islice(filter(matches, newest_first(before_id)), limit)
    return reply(joined({"events": to_json([shown_event(site, event) for event in found])}))


@router.get("/api/alarms/rates")
def alarm_rates(site: TheSite, start: Moment = None, end: Moment = None) -> Response:
    """Alarm rates against the guide figures of ISA-18.2, over the last 30 days by default.

    The period lies between the journal's start and now, or the rates would look too good.
    """
    first, last = period(site, start, end, 30 * 86400.0)
    if oldest := site.history.events(-math.inf, math.inf, limit=1):
        first = max(first, oldest[0].time)
    last = min(last, site.now + 0.001)
    if first >= last:
        raise Problem(422, "invalid", "Nothing was recorded in that period.")
    events = site.history.events(first, last, ["alarm"], limit=None)
    ids = {str(event.detail.get("id")) for event in events} | {
        str(row["id"]) for row in site.view.alarms
    }
    titles = {id: texts(site.plant, id)["title"] for id in ids}
    return reply(to_json(rates(events, first, last, site.view.alarms) | {"titles": titles}))
