"""Which cells filter, and which is washed next. The relief is proven open before a cell closes."""

from controllers.filters.cell import Cell
from controllers.filters.reasons import StepReason
from controllers.scan import Scan


def queue(cells: list[Cell], now_s: float) -> list[Cell]:
    """The cells that wait for a wash: a dirty spare first, as it is everyone's relief; then the
    worst."""
    waiting = [
        cell
        for cell in cells
        if cell.state.request
        and cell.state.step in ("filtering", "standby")
        and cell.state.in_service
        and not cell.state.stuck
        and now_s >= cell.state.retry_at_s
    ]
    return sorted(
        waiting,
        key=lambda cell: (cell.state.step == "standby", cell.head_loss_mm or 0.0, cell.state.run_s),
        reverse=True,
    )


def assign(scan: Scan, cells: list[Cell], duty: int, dirty: Cell | None, can_wash: bool) -> None:
    """Keep `duty` cells filtering besides `dirty`, the next to be washed, and then let it go."""
    staying = [
        cell
        for cell in cells
        if cell.state.step == "filtering"
        and cell is not dirty
        and not cell.must_leave
        and (cell.filtering or not cell.state.stuck)
    ]
    resting = [cell for cell in cells if cell.state.step == "standby" and cell.state.in_service]
    spares = [cell for cell in resting if cell is not dirty and not cell.state.stuck]
    if not staying and not spares:  # any cell that can open is better than none
        spares = [cell for cell in resting if cell.valves.wash_shut]
    if len(staying) < duty and spares:
        cleanest = min(spares, key=lambda cell: (bool(cell.state.request), cell.state.run_s))
        cleanest.enter(scan, "filtering", StepReason.CALLED)
        return
    if not staying or not all(cell.filtering for cell in staying):
        return
    for cell in cells:
        if cell.state.step == "filtering" and cell.must_leave:
            reason = StepReason.VALVE_STUCK if cell.state.stuck else StepReason.OUT_OF_SERVICE
            cell.enter(scan, "standby", reason)
    if dirty and can_wash:
        dirty.enter(scan, "drain", dirty.state.request)
