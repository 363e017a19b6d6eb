"""Who runs next, and who gives way.

Every run begins with a quick turn, which goes ahead of all long work. Long work may hold all the
workers but one, so a newcomer waits only for other newcomers and never costs a proof its tree.
A quick turn simply carries on for as long as nobody needs its worker.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence

from ringstar.jobs.run import Run

QUICK_SECONDS = 1.0  # Shared among the newcomers who wait, down to the shortest turn.
SHORTEST_TURN = 0.2
SILENT_TURN = 3.0  # For a run that has no answer to show yet.
LONG_TURN = 15.0  # Doubles with each turn, since a proof that gives way loses its tree.

Owners = Mapping[Run, Hashable]


def is_newcomer(run: Run) -> bool:
    return run.turns == 0 and not run.task.patient


def next_to_start(owners: Owners, running: Sequence[Run], places: int) -> Run | None:
    """Newcomers first; then the visitor with the fewest workers; then the longest wait."""
    has_place = sum(run.long for run in running) < places
    busy = Counter(owners.get(run) for run in running)
    return min(
        (run for run in _waiting(owners) if has_place or is_newcomer(run)),
        key=lambda run: (not is_newcomer(run), busy[owners[run]], run.queued_at),
        default=None,
    )


def to_promote(owners: Owners, running: Sequence[Run], places: int) -> list[Run]:
    """The quick turns that become long ones where they stand."""
    if any(map(is_newcomer, _waiting(owners))):
        return []
    ripe = [run for run in running if not run.long and run.turn_seconds >= QUICK_SECONDS]
    ripe.sort(key=lambda run: -run.turn_seconds)
    return ripe[: places - sum(run.long for run in running)]


def to_give_way(owners: Owners, running: Sequence[Run], leaving: int) -> list[Run]:
    """The runs to interrupt for those who wait, given that `leaving` workers are coming free."""
    waiting = _waiting(owners)
    if newcomers := sum(map(is_newcomer, waiting)):
        turn = max(SHORTEST_TURN, QUICK_SECONDS / newcomers)
        served = [
            run
            for run in running
            if not run.long and run.turn_seconds >= (SILENT_TURN if run.answer is None else turn)
        ]
        return sorted(served, key=lambda run: run.turn_seconds)[: max(0, newcomers - leaving)]
    working = {owners.get(run) for run in running}
    if leaving or all(owners[run] in working for run in waiting):
        return []
    overdue = [
        run
        for run in running
        if run.long
        and not run.task.patient
        and run.turn_seconds >= LONG_TURN * 2 ** (run.turns - 1)
    ]
    return sorted(overdue, key=lambda run: run.turn_seconds)[:1]


def _waiting(owners: Owners) -> list[Run]:
    return [run for run in owners if run.state == "waiting"]
