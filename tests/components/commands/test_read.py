"""`tribolium-lab read`, and `read_census` in a notebook."""

import re
import shlex

import pandas as pd
import pytest

import tribolium_lab
from tests.components.pages.your_data.test_fit import EXAMPLE
from tests.components.pages.your_data.test_reading import UNTIDY
from tribolium_lab.components.commands import main
from tribolium_lab.model import InputError

UNIT_UNSAID = b"time,L,P,A\n0,1,2,3\n5,4,5,6"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "counts.csv"


@pytest.fixture
def read(path, capsys):
    def run(content, *flags):
        path.write_bytes(content)
        main.run(None, ["read", str(path), *map(str, flags)])
        return capsys.readouterr().out

    return run


def test_it_prints_the_cultures_the_roles_and_the_cautions(read):
    printed = read(UNTIDY, "--odd-counts", "missing")
    assert "counts.csv: 2 cultures, weeks 0 to 10" in printed
    assert re.search(r"E #5 +Adults +adults", printed)
    assert re.search(r"\nB +6 +0 to 10 +21, 11, 31 +26, 16, 36", printed)
    assert "9999" in printed


def test_the_tidy_file_is_the_notebooks_table_and_reads_back_the_same(read, path, tmp_path):
    tidy = tmp_path / "tidy.csv"
    assert "Simulated, not observed" in read(EXAMPLE, "--tidy", tidy)
    table, notes = tribolium_lab.read_census(path)
    original = pd.read_csv(path, skiprows=1)
    assert table[original.columns].to_numpy().tolist() == original.to_numpy().tolist()
    again = tribolium_lab.read_census(str(tidy))
    pd.testing.assert_frame_equal(again.table, table)
    assert "Simulated, not observed." in set(notes) & set(again.notes)


def test_the_users_file_is_never_overwritten(read, path, tmp_path):
    with pytest.raises(SystemExit, match="would overwrite"):
        read(EXAMPLE, "--tidy", path)
    assert path.read_bytes() == EXAMPLE
    with pytest.raises(SystemExit, match="Cannot write"):
        read(EXAMPLE, "--tidy", tmp_path / "absent" / "tidy.csv")


def test_a_question_gives_flags_that_can_be_pasted(read):
    with pytest.raises(SystemExit) as stop:
        read(UNIT_UNSAID)
    answers = re.findall(r"(?:guess:|or) (--time-unit \w+)", stop.value.code)
    summaries = {answer: read(UNIT_UNSAID, *shlex.split(answer)) for answer in answers[:4]}
    assert "weeks 0 to 5." in summaries["--time-unit weeks"]
    assert "days 0 to 5." in summaries["--time-unit days"]
    assert "hours 0 to 5." in summaries["--time-unit hours"]


def test_a_label_cannot_command_the_terminal(read):
    assert "\x1b" not in read(b"vial,week,A\nx\x1b[2Jy,0,1\nx\x1b[2Jy,2,3")


def test_a_notebook_is_asked_in_keywords(path):
    path.write_bytes(UNIT_UNSAID)
    with pytest.raises(InputError, match="time_unit='days'") as asked:
        tribolium_lab.read_census(path)
    assert list(asked.value.problems) == ["time_unit"]
    table = tribolium_lab.read_census(path, time_unit="weeks", roles="#2=pupae,#3=larvae").table
    assert table[["week", "larvae", "pupae"]].to_numpy().tolist() == [[0, 2, 1], [5, 5, 4]]
    with pytest.raises(TypeError, match=r"'unit'.*time_unit"):
        tribolium_lab.read_census(path, unit="days")
