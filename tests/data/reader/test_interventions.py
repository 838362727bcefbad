import json

import pytest

from tribolium_lab.data.census import Census
from tribolium_lab.data.reader import Record, read_census
from tribolium_lab.data.tidy import tidy_csv
from tribolium_lab.model.core.options import InputError

WIDE = """jar,week,larvae,pupae,adults,{heading},instruction
a,0,70,36,64,,Set up.
a,2,80,30,60,{cell},"Count larvae, pupae and adults, then add 100 adults."
a,4,,,,L:times:0.5,Remove half.
a,6,85,31,150,,Count adults.
b,0,71,35,63,,Set up.
b,2,82,33,61,none,Count adults.
b,4,,,,,Count adults.
"""
EXPECTED = ["2:A:add:100", "2:mu_a:set:0.5", "4:L:times:0.5"]


def wide(cell="Adults:add:100; mu_a:set:0.5", heading="intervention"):
    return WIDE.format(cell=cell, heading=heading)


def read(text, **choices):
    record = Record(choices)
    return read_census(text.encode(), record), record


def events(census):
    return [list(map(str, culture.events)) for culture in census.cultures]


@pytest.mark.parametrize("heading", ["intervention", "Events", "action", "Manipulation"])
def test_a_partly_filled_sheet(heading):
    census, record = read(wide(heading=heading))
    assert events(census) == [EXPECTED, []]
    assert record.marks.columns[5]["role"] == "intervention"
    assert any("adults changed by +100" in note for note in record.notes)
    assert not record.cautions


def test_events_survive_the_browser_and_the_tidy_file():
    census, _ = read(wide("A:add:100; b:set:1.234; A:add:999"))
    kept = Census.from_dict(json.loads(json.dumps(census.to_dict())))
    assert kept.cultures[0].events == census.cultures[0].events
    again = read_census(tidy_csv(census), Record())
    assert json.dumps(again.to_dict()) == json.dumps(census.to_dict())
    damaged = census.to_dict()
    damaged["cultures"][0]["events"][0][1] = "eggs"
    with pytest.raises(InputError, match="damaged"):
        Census.from_dict(damaged)


def test_a_long_layout_does_each_once():
    rows = [
        f"{week},{stage},{10 + week + i},{'A:add:100; mu_a:set:0.5' * (week == 2)}"
        for week in (0, 2, 6)
        for i, stage in enumerate(("larvae", "pupae", "adults"))
    ]
    rows.insert(6, "4,,,L:times:0.5")
    census, _ = read("\n".join(["week,stage,count,event", *rows]))
    assert events(census) == [EXPECTED]
    assert census.cultures[0].counts[1].tolist() == [12, 13, 14]


def test_an_event_on_a_row_of_its_own_is_no_second_count():
    text = "day;L;P;A;event\n0;1;2;3;\n14;4;5;6;\n14;;;;A:times:0,5\n28;7;8;9;\n35;;;;P:set:0\n"
    census, _ = read(text)
    assert events(census) == [["2:A:times:0.5", "5:P:set:0"]]
    assert census.cultures[0].week.tolist() == [0, 2, 4, 5]


def test_cultures_side_by_side_share_a_rows_events():
    text = "week,Adults J1,Adults J2,event\n0,5,6,\n2,,,A:add:9\n4,7,8,\n6,9,9,\n"
    assert events(read(text)[0]) == [["2:A:add:9"]] * 2


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("eggs:add:5", "cannot be changed"),
        ("A:remove:5", "set, add or times"),
        ("mu_a:set:2", "between 0 and 1"),
        ("A:add:many", "its value"),
        ('"A:add:1,000"', "thousands"),
        ("added some adults", "name:operation:value"),
    ],
)
def test_a_bad_entry_is_asked_about_with_its_place_and_refused_in_a_given_column(cell, cause):
    with pytest.raises(InputError, match=cause) as refused:
        read_census(wide(cell).encode(), Record({"intervention_column": "intervention"}))
    census, record = read(wide(cell))
    assert events(census) == [["4:L:times:0.5"], []]
    assert record.cautions[0] == record.questions()["odd_interventions"]
    assert [(cell["row"], cell["column"]) for cell in record.grid["pointed"]] == [(3, 5)]
    assert str(refused.value) in record.cautions[0]
    assert "row 3" in str(refused.value).lower()
    assert "intervention" in str(refused.value)


def test_the_owner_says_whether_a_bad_entry_is_left_out_or_refused():
    text = wide("adults:ad:100")
    census, record = read(text, intervention_column="#6", odd_interventions="skip")
    assert events(census) == [["4:L:times:0.5"], []]
    assert "“adults:ad:100” in row 3" in record.cautions[0]
    assert not record.questions()
    with pytest.raises(InputError, match="Row 3"):
        read(text, odd_interventions="refuse")


def test_prose_is_not_acted_on_and_labels_stay_labels():
    census, record = read(wide("added 100 adults").replace("L:times:0.5", ""))
    assert events(census) == [[], []]
    assert any(said.startswith("Not acted on") for said in record.cautions)
    rows = [
        f"{name},{week},{week + 5},6,7" for name in ("control", "removal") for week in (0, 2, 4)
    ]
    census, record = read("\n".join(["manipulation,week,L,P,A", *rows]))
    assert [culture.name for culture in census.cultures] == ["control", "removal"]
    assert not record.cautions
