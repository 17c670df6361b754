"""Depth-first branch and bound over the tables. It yields every choice that they cannot rule out.

A node places one facility. Its bound is an assignment problem, which also prices every remaining option, and those
that would reach the cutoff are dropped. Once a branch is done its mirror images, and its twin facilities in the same
column, are barred from the later branches (orbital branching).
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.flows import tuning
from facloc.solver.flows.assignment import Assignment, Seats
from facloc.solver.flows.link_bounds import pass_messages, sorted_products
from facloc.solver.flows.propagation import Propagation
from facloc.solver.flows.symmetry import site_mirrors, twin_classes
from facloc.solver.flows.tables import Tables
from facloc.solver.progress import Progress


@dataclass(frozen=True)
class _Node:
    bound: float
    choice: Ints  # -1 for a facility that is not placed
    paid: float  # by the placed facilities and the links between them
    own: Floats  # (n, K), including the links to placed facilities; infinite once an option is dropped
    slots: Ints
    mirrors: Ints
    messages: Floats | None  # None: use sorted products


@dataclass(frozen=True)
class _Branch:
    """A child that is built only when its turn comes, because by then the cutoff has often passed it."""

    bound: float
    parent: _Node
    facility: int
    column: int
    twins: Bools
    barred: Bools


class Tree:
    def __init__(self, tables: Tables, cutoff: Callable[[], float], progress: Progress) -> None:
        self._tables, self._cutoff, self._progress = tables, cutoff, progress
        self._twins = twin_classes(tables.costs.problem)
        self._ends = np.array([tables.costs.first, tables.costs.second])
        self._stack: list[_Branch] = []
        is_capped = tables.cap < np.inf and tables.links.any()
        self._propagation = Propagation(tables.costs.problem, tables.options, tables.cap) if is_capped else None
        n, columns = tables.own.shape
        root = _Node(-np.inf, np.full(n, -1), 0.0, tables.own, tables.options.slots, site_mirrors(tables), None)
        roots = [root]
        if len(tables.costs.first) and tables.link_tables is not None:
            roots.append(replace(root, messages=np.zeros((*self._ends.shape, columns))))
        # Whichever bound is stronger at the root serves the whole tree.
        bounded = [self._bounded(candidate, tuning.ROOT_ROUNDS) for candidate in roots]
        self._root, self.forced, self.guess = max(bounded, key=lambda found: found[0].bound)
        self._is_started = False

    @property
    def bound(self) -> float:
        """A lower bound on the choices that are below the cutoff and have not been yielded."""
        return min((branch.bound for branch in self._stack), default=np.inf) if self._is_started else self._root.bound

    def leaves(self, nodes: int) -> Iterator[tuple[float, Ints]]:
        """Go on for this many nodes, yielding choices with their bounds."""
        if not self._is_started:
            self._is_started = True
            yield from self._expand(self._root, self.forced, self.guess)
        while self._stack and nodes > 0 and not self._progress.expired:
            branch = self._stack.pop()
            if branch.bound >= self._cutoff():
                continue
            nodes -= 1
            node = self._child(branch)
            if node.bound >= self._cutoff():
                continue
            if node.choice.min() >= 0:
                yield node.bound, node.choice
            else:
                yield from self._expand(*self._bounded(node, tuning.NODE_ROUNDS))

    def _child(self, branch: _Branch) -> _Node:
        """Place the branch's facility, and after it any that is left with a single option."""
        parent, region = branch.parent, self._tables.options.region
        own = np.where(branch.twins[:, None] & branch.barred, np.inf, parent.own)
        choice, slots, paid, mirrors = parent.choice.copy(), parent.slots.copy(), parent.paid, parent.mirrors
        facility, column = branch.facility, branch.column
        while (paid := paid + own[facility, column]) < np.inf:
            choice[facility] = column
            own[facility] = np.inf
            own += self._tables.beside(facility, column)
            slots[region[column]] -= 1
            if not slots[region[column]]:
                own[:, region == region[column]] = np.inf
            mirrors = mirrors[mirrors[:, column] == column]
            if self._propagation:
                if (reachable := self._propagation.within_reach(choice)) is None:
                    return replace(parent, bound=np.inf)
                own[~reachable] = np.inf
            if not len(cornered := _cornered(choice, own)):
                break
            facility, column = int(cornered[0]), int(own[cornered[0]].argmin())
        bound = max(branch.bound, paid + own[choice < 0].min(axis=1).sum())
        if self._unfilled(slots).sum() > (choice < 0).sum():
            bound = np.inf
        return _Node(bound, choice, paid, own, slots, mirrors, parent.messages)

    def _unfilled(self, slots: Ints) -> Bools:
        options = self._tables.options
        return options.required & (slots == options.slots)

    def _bounded(self, node: _Node, rounds: int) -> tuple[_Node, Floats, Ints | None]:
        """The node with its bound, a bound for each option, and the choice that the bound suggests."""
        tables, cutoff = self._tables, self._cutoff()
        is_free = node.choice < 0
        free, columns = np.flatnonzero(is_free), np.flatnonzero(np.isfinite(node.own).any(axis=0))
        own, messages = node.own[free][:, columns], node.messages
        seats = Seats(tables.options.region[columns], node.slots, self._unfilled(node.slots), len(free))
        links = np.flatnonzero(is_free[self._ends].all(axis=0))
        if not len(links) or len(seats.group_of_seat) < len(free):
            assignment = Assignment(own, seats)
        elif messages is None or tables.link_tables is None:
            charges = sorted_products(tables.links[free][:, free], tables.gaps[columns][:, columns], seats)
            assignment = Assignment(own + charges, seats)
        else:
            ends = (np.cumsum(is_free) - 1)[self._ends[:, links]]
            bounds = tables.link_tables[links].take(columns, axis=1).take(columns, axis=2)
            part = np.s_[:, links[:, None], columns]
            messages = messages.copy()
            assignment, messages[part] = pass_messages(
                own, seats, ends, bounds, messages[part], cutoff - node.paid, rounds
            )
        bound = max(node.bound, node.paid + assignment.value)
        forced = np.full(node.own.shape, np.inf)
        if bound >= cutoff:
            return replace(node, bound=bound), forced, None
        forced[free[:, None], columns] = node.paid + assignment.forced()
        guess = node.choice.copy()
        guess[free] = columns[assignment.choice]
        own = np.where(forced < cutoff, node.own, np.inf)
        return _Node(bound, node.choice, node.paid, own, node.slots, node.mirrors, messages), forced, guess

    def _expand(self, node: _Node, forced: Floats, guess: Ints | None) -> Iterator[tuple[float, Ints]]:
        if guess is None or node.bound >= self._cutoff():
            return
        if (is_free := (node.choice < 0) & self._tables.costs.has_trips).any():
            self._branch(node, forced, is_free)
        else:
            # Facilities without trips pay only fixed costs, so the assignment problem has placed them for good.
            yield node.bound, guess

    def _branch(self, node: _Node, forced: Floats, is_free: Bools) -> None:
        cutoff = self._cutoff()
        # Few live options mean few children, and heavy links mean that their bounds rise most.
        weights = self._tables.links @ is_free
        effort = np.maximum(cutoff - forced, 0).sum(axis=1) / (weights + (weights.max() or 1) / 20)
        facility = int(np.where(is_free, effort, np.inf).argmin())
        twins = is_free & (self._twins == self._twins[facility])
        bounds, barred, branches = forced[facility], np.zeros(forced.shape[1], bool), []
        for column in np.argsort(bounds, kind="stable")[: np.count_nonzero(bounds < cutoff)].tolist():
            if not barred[column]:
                branches.append(_Branch(max(node.bound, bounds[column]), node, facility, column, twins, barred.copy()))
                barred[node.mirrors[:, column]] = True
        self._stack.extend(reversed(branches))


def _cornered(choice: Ints, own: Floats) -> Ints:
    """The facilities that are not placed and have at most one option left."""
    return np.flatnonzero((choice < 0) & (np.isfinite(own).sum(axis=1) <= 1))
