"""A place as a row names it, and what became of it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Query:
    """`town` may go on with its state, country or postcode, as in "Portland, ME 04101"."""

    town: str = ""
    state: str = ""
    country: str = ""
    postcode: str = ""


@dataclass(frozen=True)
class Match:
    """`label` says what was found. A `note` says what was assumed or not used on the way."""

    longitude: float
    latitude: float
    label: str
    note: str = ""


@dataclass(frozen=True)
class Miss:
    """`choices` are the towns that an ambiguous name may mean, each with what tells it from the others as its note."""

    cause: str
    choices: tuple[Match, ...] = ()
