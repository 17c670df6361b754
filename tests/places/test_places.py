"""Towns and postcodes by name, and the towns on a map."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

from facloc.places.gazetteer import gazetteer, open_data
from facloc.places.lookup import Match, Miss, Query, find_places
from facloc.places.nearby import largest_towns, nearest_town


def found(*parts, **named):
    return find_places([Query(*parts, **named)])[0]


@pytest.mark.parametrize(
    ("query", "label"),
    [
        (Query("Lyon", country="FR"), "Lyon, France"),
        (Query(" SAINT ETIENNE ", country="fra"), "Saint-Étienne, France"),
        (Query("St-Étienne", country="Frankreich"), "Saint-Étienne, France"),
        (Query("München", country="Deutschland"), "Munich, Bavaria, Germany"),
        (Query("Halle (Saale)", country="276"), "Halle (Saale), Saxony-Anhalt, Germany"),
        (Query("Lodz", country="Polska"), "Łódź, Poland"),
        (Query("izmir", country="Türkiye"), "İzmir, Turkey"),
        (Query("Москва", country="Россия"), "Moscow, Russia"),
        (Query("大阪市", country="日本"), "Osaka, Japan"),
        (Query("York", country="England"), "York, England, United Kingdom"),
        (Query("London", "ON"), "London, Ontario, Canada"),
        (Query("Portland", "Maine"), "Portland, Maine, United States"),
        (Query("Portland, OR"), "Portland, Oregon, United States"),
        (Query("Portland ME"), "Portland, Maine, United States"),
        (Query("Paris, Texas, USA"), "Paris, Texas, United States"),
        (Query("Paris (France)"), "Paris, France"),
        (Query("Toronto, CA"), "Toronto, Ontario, Canada"),
        (Query("Fresno, CA"), "Fresno, California, United States"),
        (Query("Ft Worth", "TX"), "Fort Worth, Texas, United States"),
        (Query("New York", "NY"), "New York City, New York, United States"),
        (Query(postcode="2134"), "02134 Allston, MA"),
        (Query(postcode="04101-1234", country="U.S.A."), "04101 Portland, ME"),
        (Query("Portland, ME 04101"), "04101 Portland, ME"),
        (Query("Berlin", country="DE", postcode="10115"), "Berlin, Berlin, Germany"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_place_is_found_however_it_is_written(query, label):
    assert find_places([query])[0].label == label


def test_a_match_has_the_position():
    for match in (found("Portland", "ME"), found(postcode="04101")):
        assert (match.longitude, match.latitude) == pytest.approx((-70.26, 43.66), abs=0.02)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        (Query("Marseile", country="FR"), 'no town called "Marseile" was found in France. Did you mean "Marseille"?'),
        (Query("Lyon", country="Narnia"), 'the country "Narnia" is not known'),
        (Query("Portland", country="US"), "could be Portland, Oregon"),
        (Query("Springfield", country="US"), "Add its state"),
        (Query("Frankfurt", country="DE"), "could be Frankfurt am Main"),
        (Query("Seattle", "ME"), "found in Maine"),
        (Query("Boston", "XX", "US"), '"XX" is not a state'),
        (Query(postcode="00000"), "not a ZIP code"),
        (Query(postcode="10115", country="DE"), "only postcodes of the United States"),
        (Query(state="TX", postcode="04101"), 'is not in "TX"'),
        (Query(country="FR"), "no town or postcode"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unknown_or_ambiguous_place_is_not_guessed(query, cause):
    assert cause in find_places([query])[0].cause


def test_what_was_assumed_or_not_used_is_said():
    assert "by far the largest" in found("Houston", country="US").note
    assert "read as ZIP codes" in found(postcode="04101").note
    assert "state is not used" in found("Lyon", "Rhône", "FR").note
    assert found("Lyon", country="FR").note == ""


def test_the_other_rows_say_which_country_is_meant():
    assert isinstance(found("Birmingham"), Miss)
    match = find_places([Query(name) for name in ("Birmingham", "Leeds", "Cardiff")])[0]
    assert match.label == "Birmingham, England, United Kingdom" and "like the rest" in match.note
    assert isinstance(find_places([Query(name) for name in ("Birmingham", "Chicago", "Seattle")])[0], Miss)


def test_a_foreign_postcode_is_not_taken_for_a_zip_code():
    assert found("Berlin", postcode="10115").label.endswith("Germany")


texts = (
    some.text(max_size=6) | some.text("(), -0147", max_size=8) | some.sampled_from(["", "Paris", "US", "CA", "04101"])
)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(some.builds(Query, texts, texts, texts, texts))
def test_any_text_is_a_match_or_a_miss(query):
    assert isinstance(find_places([query])[0], Match | Miss)


def test_the_scan_finds_what_a_json_parser_does():
    with open_data("cities15000") as stream:
        records = list(json.load(stream).values())
    towns = gazetteer(15_000)
    assert towns.summary["population"].tolist() == [record["population"] for record in records]
    assert [town.name for town in towns.towns([0, len(records) - 1])] == [records[0]["name"], records[-1]["name"]]


def test_the_nearest_town_is_a_city_and_not_its_district():
    assert nearest_town(2.30, 48.84).name == "Paris"
    assert nearest_town(133.9, -23.5).name == "Alice Springs"


def test_labels_are_the_largest_towns_that_have_room():
    names = [town.name for town in largest_towns(-2, 43, 6, 50, most=4)]
    assert names == ["Paris", "Marseille", "Lyon", "Toulouse"]
    assert {town.country for town in largest_towns(177, -22, -171, -13, most=30)} >= {"FJ", "TO"}
    assert largest_towns(-140, -50, -130, -40) == []


def test_a_city_abroad_is_not_taken_for_its_namesake_in_a_list_from_one_country():
    names = ["Leeds", "Manchester", "Liverpool", "London", "Glasgow", "Bristol", "Perth", "Newcastle"]
    _, manchester, *_, perth, newcastle = find_places([Query(name) for name in names])
    assert manchester.label.endswith("United Kingdom")
    assert [one.label for one in perth.choices[:2]] == [
        "Perth, Scotland, United Kingdom",
        "Perth, Western Australia, Australia",
    ]
    assert newcastle.choices[0].label.startswith("Newcastle upon Tyne")
