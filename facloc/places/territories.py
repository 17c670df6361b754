"""Countries and states, by code or by name."""

import json
import pickle
from collections import defaultdict
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from facloc.places.gazetteer import open_data
from facloc.places.spelling import folded
from facloc.places.states import STATES

# Everyday names that neither GeoNames nor the Unicode locale data gives.
_NICKNAMES = {
    "AE": "UAE",
    "CD": "DRC, DR Congo",
    "CI": "Côte d'Ivoire",
    "CN": "PRC, People's Republic of China",
    "CZ": "Czech Republic",
    "GB": "UK, Great Britain, Britain, Großbritannien, 영국",
    "GR": "EL",
    "KR": "Korea, Republic of Korea, Korea Republic of, 한국",
    "MM": "Burma",
    "NL": "Holland, Netherlands",
    "RU": "Russian Federation, РФ",
    "TR": "Turkey, Türkiye",
    "US": "United States of America, America, EE. UU., EUA, США, ABD, アメリカ",
}
_LANGUAGES = "en de fr es pt it nl pl cs sv da nb fi hu ro el tr ru uk ar he hi id vi th zh zh_Hant ja ko"


class Territory(NamedTuple):
    """A country by its ISO code, or one of its states by GeoNames' code."""

    country: str
    state: str = ""


def countries_called(name: str) -> set[Territory]:
    key = folded(name).lstrip("0")
    code = _country_codes().get(key) or _translated_codes().get(key)
    return {Territory(code)} if code else set()


def states_called(name: str) -> set[Territory]:
    names, called = _states()
    key = folded(name)
    if key not in called and name.endswith(".") and len(key) > 2:
        return {state for state, full in names.items() if state.country == "US" and folded(full).startswith(key)}
    return set(called.get(key, ()))


def has_known_states(country: str) -> bool:
    return country == "US" or country in STATES


@lru_cache(maxsize=1024)
def territory_name(territory: Territory) -> str:
    country = _data("countries").get(territory.country, {}).get("name", territory.country)
    return f"{state}, {country}" if (state := _states()[0].get(territory)) else str(country)


@cache
def _data(name: str) -> dict[str, Any]:
    with open_data(name) as stream:
        return dict(json.load(stream))


@cache
def _country_codes() -> dict[str, str]:
    names = {
        code: [code, about["iso3"], about["name"], str(about["isonumeric"]), *_NICKNAMES.get(code, "").split(",")]
        for code, about in _data("countries").items()
    }
    return {key: code for code, own in names.items() for name in own if (key := folded(name).lstrip("0"))}


@cache
def _translated_codes() -> dict[str, str]:
    """A name that means two countries in two languages is left out."""
    from babel import localedata

    codes = defaultdict(set)
    for language in _LANGUAGES.split():
        # Babel's own loader would keep each language whole, at 1 MB apiece.
        with Path(localedata.resolve_locale_filename(language)).open("rb") as stream:
            names = pickle.load(stream)["territories"]
        for code, name in names.items():
            if code in _data("countries"):
                codes[folded(name)].add(code)
    return {key: own.pop() for key, own in codes.items() if len(own) == 1}


@cache
def _states() -> tuple[dict[Territory, str], dict[str, set[Territory]]]:
    """Each state's name, and the states that each folded name or abbreviation may mean."""
    names = {Territory("US", code): [about["name"], code] for code, about in _data("us_states").items()}
    for country, entries in STATES.items():
        for entry in entries.split("; "):
            code, own = entry.split(" ", 1)
            names[Territory(country, code)] = own.split(", ")
    called = defaultdict(set)
    for state, spellings in names.items():
        for name in (*spellings, *(f"{state.country}-{name}" for name in spellings if name.isupper())):
            called[folded(name)].add(state)
    return {state: spellings[0] for state, spellings in names.items()}, dict(called)
