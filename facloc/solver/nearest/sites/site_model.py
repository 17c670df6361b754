"""A choice as a mixed-integer model. y_ks counts the facilities of kind k on site s; x_is serves point i from s.

    minimise    Σ opening_ks y_ks + Σ cost_is x_is + Σ link_jk d_jk
    subject to  Σ_s y_ks = the number of kind k,     Σ_k Σ_{s in r} y_ks <= slots_r
                Σ_s x_is = 1,     x_is <= Σ_k y_ks,     Σ_i demand_i x_is <= Σ_k capacity_k y_ks
                d_jk >= Σ_t between_st (y_kt - y_jt)   for each site s, by the triangle inequality

Without capacities a point needs no x for its cheapest sites, and only one for all its dearest, so that covering
problems shrink to their usual form. With capacities a site is repeated for each facility that it can hold.
"""

import numpy as np

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.model import Model
from facloc.solver.nearest.sites.choice import Choice, Chosen
from facloc.solver.progress import Progress


def model_size(choice: Choice) -> int:
    """About a third of the model's coefficients."""
    links = 0 if choice.links is None else np.count_nonzero(choice.links) * len(choice.regions) ** 2 // 2
    if choice.room is not None:
        return int(np.isfinite(choice.costs).sum(axis=0) @ _copies(choice) + links)
    cheapest, between = _levels(choice.costs)
    return int(cheapest.sum() // 8 + between.sum() + links)


def solve_model(choice: Choice, progress: Progress) -> Chosen:
    original = np.arange(len(choice.regions))
    if choice.room is not None:
        original = np.repeat(original, _copies(choice))
        choice = choice.only(original)
    model = Model()
    firsts, counts = np.unique(choice.kinds, return_counts=True)
    kind, site = np.nonzero(np.isfinite(choice.opening[firsts]))
    if len(set(kind)) < len(firsts) or not np.isfinite(choice.costs).any(axis=1).all():
        return Chosen(np.inf)
    placed = model.variables(len(site), cost=choice.opening[firsts[kind], site], upper=counts[kind], integer=True)
    model.add(model.rows(len(firsts), lower=counts, upper=counts)[kind], placed)
    model.add(model.rows(len(choice.slots), upper=choice.slots)[choice.regions[site]], placed)
    is_open = model.variables(len(original), upper=np.inf if choice.room is None else 1, integer=True)
    sums = model.rows(len(original), lower=0, upper=0)
    model.add(sums[site], placed)
    model.add(sums, is_open, -1)
    if choice.room is None:
        _serve_nearest(model, choice, is_open)
    else:
        point, source, serves = _serve_whole(model, choice, is_open)
        unit = _unit(choice.demands)
        loads = model.rows(len(original), upper=0)
        model.add(loads[source], serves, choice.demands[point] / unit)
        model.add(loads[site], placed, -choice.room[firsts[kind]] / unit)
    _add_links(model, choice, placed, firsts[kind], site)
    answer = model.solve(0.95 * progress.remaining)
    if answer.values is None:
        return Chosen(answer.bound)
    sites = np.empty(len(choice.kinds), np.intp)
    sites[choice.kinds.argsort(kind="stable")] = np.repeat(site, answer.values[placed].round().astype(int))
    if choice.room is None:
        return Chosen(answer.bound, sites)
    served_by, used = np.zeros(len(choice.costs), np.intp), answer.values[serves] > 0.5
    served_by[point[used]] = (source[used, None] == sites).argmax(axis=1)
    return Chosen(answer.bound, original[sites], served_by)


def _unit(amounts: Floats) -> float:
    """Whole numbers of a usual size stay whole, which HiGHS's cuts make use of."""
    largest = amounts.max() or 1.0
    return 1.0 if 1 <= largest <= 1e6 else float(2 ** np.round(np.log2(largest / 1000)))


def _copies(choice: Choice) -> Ints:
    return np.minimum(choice.slots[choice.regions], np.isfinite(choice.opening).sum(axis=0))


def _levels(costs: Floats) -> tuple[Bools, Bools]:
    """Which pairs cost a point its least, and which lie strictly between its least and its most."""
    cheapest = costs == costs.min(axis=1, keepdims=True)
    return cheapest, ~cheapest & (costs < costs.max(axis=1, keepdims=True))


def _serve_nearest(model: Model, choice: Choice, is_open: Ints) -> None:
    costs = choice.costs
    least, most = costs.min(axis=1), costs.max(axis=1)
    cheapest, between = _levels(costs)
    served = model.rows(len(costs), lower=1)
    point, site = np.nonzero(cheapest)
    model.add(served[point], is_open[site])
    point, site = np.nonzero(between)
    serves = _serving(model, is_open[site], costs[point, site] - least[point], integer=False)
    model.add(served[point], serves)
    far = np.flatnonzero(np.isfinite(most))
    from_afar = model.variables(len(far), cost=(most - least)[far], upper=1)
    model.add(served[far], from_afar)
    model.variables(1, cost=least.sum() / len(costs), lower=len(costs), upper=len(costs))
    if choice.shortfall is not None:
        unit, always = _unit(choice.shortfall), choice.shortfall.min(axis=1)
        row = model.rows(1, upper=(choice.allowance - always.sum()) / unit)
        model.add(row, serves, (choice.shortfall[point, site] - always[point]) / unit)
        model.add(row, from_afar, (choice.shortfall.max(axis=1) - always)[far] / unit)


def _serve_whole(model: Model, choice: Choice, is_open: Ints) -> tuple[Ints, Ints, Ints]:
    point, site = np.nonzero(np.isfinite(choice.costs))
    serves = _serving(model, is_open[site], choice.costs[point, site], integer=True)
    model.add(model.rows(len(choice.costs), lower=1, upper=1)[point], serves)
    if choice.shortfall is not None:
        unit = _unit(choice.shortfall)
        model.add(model.rows(1, upper=choice.allowance / unit), serves, choice.shortfall[point, site] / unit)
    return point, site, serves


def _serving(model: Model, is_open: Ints, costs: Floats, integer: bool) -> Ints:
    serves, needs = model.variables(len(costs), cost=costs, upper=1, integer=integer), model.rows(len(costs), upper=0)
    model.add(needs, serves)
    model.add(needs, is_open, -1)
    return serves


def _add_links(model: Model, choice: Choice, placed: Ints, facility: Ints, site: Ints) -> None:
    """A linked facility is the only one of its kind."""
    if choice.links is None or choice.between is None:
        return
    unit = choice.between.max() / 10 or 1
    for first, second in zip(*np.nonzero(np.triu(choice.links)), strict=True):
        weight, here, there = choice.links[first, second], facility == first, facility == second
        if np.isfinite(choice.link_limit):
            rows = model.rows(int(here.sum()), upper=1)
            model.add(rows, placed[here])
            too_far = weight * choice.between[np.ix_(site[here], site[there])] > choice.link_limit
            model.add(rows[:, None], placed[there], too_far)
        rows = model.rows(int(here.sum()), upper=0)
        model.add(rows, model.variables(1, cost=weight * unit), -1)
        model.add(rows[:, None], placed[there], choice.between[np.ix_(site[here], site[there])] / unit)
        model.add(rows[:, None], placed[here], -choice.between[np.ix_(site[here], site[here])] / unit)
