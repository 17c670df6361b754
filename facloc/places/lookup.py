"""Places by name. One that is unknown, or could as well be another, is never guessed."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, replace

import numpy as np

from facloc.basics.sphere import EARTH_RADIUS, Sphere
from facloc.basics.words import listing, quoted, rounded, suggestion
from facloc.errors import SHOWN_FAULTS
from facloc.places.gazetteer import Town, gazetteer
from facloc.places.matches import Match, Miss, Query
from facloc.places.postcodes import ZIP_COUNTRIES, find_zip
from facloc.places.spelling import folded
from facloc.places.territories import Territory, countries_called, has_known_states, states_called, territory_name

__all__ = ["Match", "Miss", "Query", "find_places"]

_LEAST_POPULATION = 500
# A city this large, and this many times any namesake, is what its bare name means: Paris, but not Portland.
_CITY_POPULATION, _DOMINANCE = 50_000, 20
# But in a list that lies this much in one country, a namesake of this size there is a rival: Perth among British towns.
_USUAL_SHARE, _RIVAL = 0.6, 10_000
# GeoNames often lists a town and its centre or its municipality under one name.
_SAME_PLACE_KM = 6
_LONGEST_TEXT = 200
_ENDING_POSTCODE = re.compile(r"(.*?)[ ,]*\b(\d{5}(?:-\d{4})?)(,[^\d]*)?")
# A European address has its postcode before the town, and a French one may have its sorting office after it.
_POSTAL_PARTS = re.compile(r"^(?:[A-Z]{1,2}-)?\d{4,5} (?=\D)| cedex(?: \d+)?$", re.IGNORECASE)
_ENDING_CODE = re.compile(r"(.+) ([A-Z]{2,3})")


@dataclass(frozen=True)
class _Namesakes:
    """The towns that a row may mean, the largest first."""

    name: str
    towns: list[Town]
    note: str = ""


def find_places(queries: Sequence[Query]) -> list[Match | Miss]:
    """Give all the rows of a table at once: where the clear ones lie in one country, that helps with the others."""
    found: dict[Query, Match | Miss | _Namesakes] = {}
    misses = 0
    for query in dict.fromkeys(queries):
        found[query] = _looked_up(_tidied(query), suggests=misses < SHOWN_FAULTS)
        misses += isinstance(found[query], Miss)
    named = [one for one in found.values() if isinstance(one, _Namesakes)]
    usual = _usual_country(named)
    clear = [town for one in named if (town := _meant(one.name, one.towns, usual))]
    countries = {town.country for town in clear}
    home = countries.pop() if len(countries) == 1 and len(clear) > 1 else ""
    settled = {
        query: _settled(one, home, usual) if isinstance(one, _Namesakes) else one for query, one in found.items()
    }
    return [settled[query] for query in queries]


def _usual_country(rows: list[_Namesakes]) -> str:
    """The one that holds the largest namesake of most rows, if any does."""
    counts = Counter(row.towns[0].country for row in rows)
    return next((country for country, count in counts.items() if count >= max(3, _USUAL_SHARE * len(rows))), "")


def _tidied(query: Query) -> Query:
    query = Query(*(" ".join(text[:_LONGEST_TEXT].split()) for text in astuple(query)))
    if not query.postcode and (match := _ENDING_POSTCODE.fullmatch(query.town)):
        return replace(query, town=match[1] + (match[3] or ""), postcode=match[2])
    return query


def _looked_up(query: Query, suggests: bool) -> Match | Miss | _Namesakes:
    if not query.town and not query.postcode:
        return Miss("there is no town or postcode.")
    miss = None
    for reading in _readings(query):
        if not isinstance(found := _read_as(reading, suggests), Miss):
            return found
        miss = miss or found
    assert miss
    return miss


def _readings(query: Query) -> Iterator[Query]:
    """What follows a town's name may be its state, its country or both, or belong to the name: Halle (Saale)."""
    town, *rest = [part.strip() for part in re.split(r"[,()]", query.town) if part.strip()] or [""]
    if rest and not town.isdigit() and any(map(str.isdigit, town)):
        # A street with a house number, and then perhaps a postcode before the town.
        yield from _readings(replace(query, town=", ".join(rest).lstrip("0123456789 -")))
    if not rest and (match := _ENDING_CODE.fullmatch(town)):
        town, rest = match[1], [match[2]]
    if len(rest) == 2 and not query.state and not query.country:
        yield replace(query, town=town, state=rest[0], country=rest[1])
    elif len(rest) == 1:
        if not query.state and states_called(rest[0]):
            yield replace(query, town=town, state=rest[0])
        if not query.country and countries_called(rest[0]):
            yield replace(query, town=town, country=rest[0])
    yield query
    if (bare := _POSTAL_PARTS.sub("", query.town)) != query.town:
        yield from _readings(replace(query, town=bare))


def _read_as(query: Query, suggests: bool) -> Match | Miss | _Namesakes:
    within = _territories(query)
    if isinstance(within, Miss):
        return within
    countries = {territory.country for territory in within}
    may_be_zip = query.postcode and (not countries or countries & ZIP_COUNTRIES)
    if may_be_zip and (by_zip := find_zip(query, is_american=bool(countries) and countries <= ZIP_COUNTRIES)):
        return by_zip
    if not query.town:
        return Miss("only postcodes of the United States can be found. Add the town's name.")
    towns = _candidates(query.town, within)
    if not towns:
        return _unknown(query.town, within, suggests)
    notes = ["Postcodes outside the United States are not used."] * bool(query.postcode)
    if query.state and not any(territory.state for territory in within) and not countries_called(query.state):
        notes.append("Only the states of some countries are known. Elsewhere the state is not used.")
    return _Namesakes(query.town, towns, " ".join(notes))


def _territories(query: Query) -> set[Territory] | Miss:
    """Where the town must lie; anywhere, if that is empty."""
    countries: set[Territory] = set()
    if query.country:
        nations = {state for state in states_called(query.country) if state.country == "GB"}
        if not (countries := nations or countries_called(query.country)):
            return Miss(f"the country {quoted(query.country)} is not known. Use its name or its two-letter code.")
    if not query.state:
        return countries
    codes = {country.country for country in countries}
    states = {state for state in states_called(query.state) if not codes or state.country in codes}
    if states:
        return states
    # A table from abroad may well hold counties or districts in this column, but an American one holds states.
    if codes == {"US"} and not countries_called(query.state):
        return Miss(f"{quoted(query.state)} is not a state of the United States.")
    as_country = {one for one in countries_called(query.state) if not codes or one.country in ZIP_COUNTRIES}
    return (as_country if codes <= {"US"} else set()) or countries


def _candidates(name: str, within: set[Territory]) -> list[Town]:
    key, places = folded(name), gazetteer(_LEAST_POPULATION)
    towns = [
        town
        for territory in sorted(within) or [Territory("")]
        for town in (places.called(key, territory.country) if key else ())
        if territory.state in ("", town.state)
    ]
    towns.sort(key=lambda town: -town.population)
    # Other names include former ones and those of districts. They yield to a town that bears the name itself, unless
    # theirs is larger and no state says otherwise: Roma is Rome as well as a town in Queensland.
    if bearer := next((town for town in towns if folded(town.name) == key), None):
        least = np.inf if any(territory.state for territory in within) else bearer.population
        towns = [town for town in towns if folded(town.name) == key or town.population > least]
    positions = np.array([(town.longitude, town.latitude) for town in towns]).reshape(-1, 2)
    apart = Sphere(EARTH_RADIUS["km"]).distance(positions[:, None], positions[None])
    return [town for at, town in enumerate(towns) if not (apart[at, :at] < _SAME_PLACE_KM).any()]


def _meant(name: str, towns: list[Town], usual: str = "") -> Town | None:
    first, *others = towns
    if not others:
        return first
    if first.population < max(_CITY_POPULATION, _DOMINANCE * others[0].population):
        return None
    if first.country != usual and any(town.country == usual and town.population >= _RIVAL for town in others):
        return None
    is_borrowed = folded(first.name) != folded(name) and any(
        town.country == first.country and folded(town.name) == folded(name) and town.population >= 5_000
        for town in others
    )
    return None if is_borrowed else first


def _settled(namesakes: _Namesakes, home: str, usual: str) -> Match | Miss:
    name, towns, notes = namesakes.name, namesakes.towns, [namesakes.note]
    town = _meant(name, towns, usual)
    if town and len(towns) > 1:
        notes.append("A name that several towns share is taken as the city that is by far the largest of them.")
    elif not town and towns[0].country == home:
        town = _meant(name, [one for one in towns if one.country == home])
        notes.append(
            f"A name that is also found abroad is taken to be in {territory_name(Territory(home))}, like the rest."
        )
    if town:
        return Match(town.longitude, town.latitude, _label(town), " ".join(filter(None, notes)))
    if (near := home or usual) in (countries := {one.country for one in towns}) and len(countries) > 1:
        # Within one country a name also finds the towns that are called so for short, as Newcastle is.
        towns = _candidates(name, {Territory(near)}) + [one for one in towns if one.country != near]
    choices = tuple(Match(one.longitude, one.latitude, _label(one), _particulars(one)) for one in towns)
    shown = listing((f"{one.label} ({one.note})" for one in choices), 4, "or")
    return Miss(f"{quoted(name)} could be {shown}. {_remedy(towns)}", choices)


def _remedy(towns: list[Town]) -> str:
    if towns[0].country != towns[1].country:
        return "Add its country or state."
    if towns[0].state != towns[1].state and has_known_states(towns[0].country):
        return "Add its state."
    return "Give its full name, or its latitude and longitude."


def _particulars(town: Town) -> str:
    return f"{rounded(town.population)} people, latitude {town.latitude:.2f}, longitude {town.longitude:.2f}"


def _label(town: Town) -> str:
    return f"{town.name}, {territory_name(Territory(town.country, town.state))}"


def _unknown(name: str, within: set[Territory], suggests: bool) -> Miss:
    where = f" in {listing(sorted(map(territory_name, within)), joiner='or')}" if within else ""
    hint = ""
    if suggests:
        places = gazetteer(_LEAST_POPULATION)
        numbers = np.concatenate([places.numbers_in(country) for country in {one.country for one in within} or {""}])
        largest = places.towns(numbers[places.summary["population"][numbers].argsort()[-500:]])
        near = (
            town for town in largest if not within or within & {Territory(town.country, s) for s in ("", town.state)}
        )
        hint = suggestion(name, (town.name for town in near))
    return Miss(
        f"no town called {quoted(name)} was found{where}.{hint or ' Check it, or give its latitude and longitude.'}"
    )
