"""Two ways to charge the links between unplaced facilities to single options, leaving an assignment problem.

Sorted products suit dense links, where it matters that a facility's partners cannot all have the nearest seat.
Messages suit sparse links, where it matters that the partners would rather be somewhere else.
"""

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.flows import tuning
from facloc.solver.flows.assignment import Assignment, Seats


def sorted_products(links: Floats, gaps: Floats, seats: Seats) -> Floats:
    """Gilmore-Lawler: at best, a facility's heaviest link goes to the nearest other seat, and so on down.

    Each end is charged half. There must be a seat for every facility.
    """
    partners = len(links) - 1
    to_seats = seats.least(gaps)[:, seats.group_of_seat]
    own_seat = (np.cumsum(seats.room) - seats.room)[seats.group]
    to_seats[np.arange(len(gaps)), own_seat] = np.inf
    to_seats.sort(axis=1)
    return np.sort(links, axis=1)[:, :0:-1] @ to_seats[:, :partners].T / 2


def pass_messages(
    own: Floats, seats: Seats, ends: Ints, tables: Floats, messages: Floats, cutoff: float, rounds: int
) -> tuple[Assignment, Floats]:
    """Dual ascent on the links' `tables`, starting from earlier `messages` (2, links, K); returns the new ones.

    A link charges its two `ends` amounts with messages[0, c] + messages[1, d] <= table[c, d], so the assignment
    problem on `own` plus the charges is a bound. Each round the options lend their reduced costs to their links,
    which hand back as much as they can, half to each end. The bound never falls.
    """
    incidence = (np.arange(len(own))[:, None] == ends.ravel()).astype(float)
    shares = 1 / incidence.sum(axis=1)[ends][..., None]
    # Stands in for infinity, which cannot be subtracted from itself.
    large = 4 * (abs(cutoff) + np.abs(own[np.isfinite(own)]).max())
    tables = np.minimum(tables, large)
    flipped = np.ascontiguousarray(tables.transpose(0, 2, 1))
    dead = np.where(np.isfinite(own), 0, np.inf)[ends]

    def assigned() -> Assignment:
        return Assignment(own + incidence @ messages.reshape(-1, own.shape[1]), seats)

    assignment = assigned()
    for _ in range(rounds):
        if (gap := cutoff - assignment.value) <= 0:
            break
        lent = np.minimum(assignment.reduced(gap), large)[ends] * shares - messages
        first = ((flipped + (lent[1] + dead[1])[..., None]).min(axis=1) - lent[0]) / 2
        second = (tables + (dead[0] - first)[..., None]).min(axis=1)
        first = (flipped + (dead[1] - second)[..., None]).min(axis=1)
        messages = np.array([first, second])
        assignment = assigned()
        if cutoff - assignment.value > gap * (1 - tuning.LEAST_GAIN / rounds * 4):
            break
    return assignment, messages
