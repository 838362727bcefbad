"""A file is described with flags or keywords, and what was assumed of it reaches every report."""

import io
import json
import shlex

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tribolium_lab
from tests.components.commands.test_report import Report
from tests.support.tools import ROOT
from tribolium_lab.components.commands import main
from tribolium_lab.components.fit_report.reading_questions import answer_lines, questions_in_order
from tribolium_lab.components.fit_report.request import flag_with_value
from tribolium_lab.data.examples import example_file
from tribolium_lab.data.reader.record import Guess, Record, Support
from tribolium_lab.model import InputError

MISREAD, AWKWARD = (ROOT / "tests/data/reader" / name for name in ("misread", "awkward"))
SUM = "--total-column juveniles,grown,unknown"
FIVE = "shade,stirring,taxon,substrate,company"
# The owner's flags, what `read` says of the file, and its number of censuses.
DESCRIBED = {
    "no-header.txt": ("--header-row none --roles #1=time,#4=total --time-unit generations", "1 culture, generations 0 to 11", 12),
    "data-row-taken-for-header.csv": ("--header-row 1 --culture-column jar --total-column springtails", "4 cultures, days 0 to", 24),
    "prefixed-generations-across.csv": ("--times-across #4-#9", "8 cultures, 2 treatments, generations 1 to 6", 48),
    "measurements-taken-for-cultures.csv": ("--total-column 'ciliates (animals/ml)'", "1 culture, days 0 to 19", 20),
    "elapsed-hours-and-clock-hour.csv": ("--time-column hours --time-unit hours", "3 cultures, hours 0 to", 24),
    "glued-months-heading.csv": ("--time-column #1 --time-unit months --total-column living", "months 0 to", 24),
    "data-taken-for-date.csv": (f"--time-column sample_date {SUM}", "4 cultures, weeks 0 to 4", 20),
    "unknown-taken-for-adults.csv": (SUM, "4 cultures, weeks 0 to 6", 28),
    "census-is-count-with-founders.csv": ("--time-column Generation --total-column Census", "5 cultures, generations 1 to 7", 35),
    "two-counters.csv": ("--repeats mean", "3 cultures, weeks 1 to 8", 24),
    "many-factors.csv": (f"--culture-column {FIVE} --time-unit weeks", "6 cultures, weeks 1 to 6", 36),
    "one-mistyped-replicate.csv": ("--repeats mistyped", "6 cultures, 3 treatments, generations 0 to 5", 36),
    "two-factors-no-treatment.csv": ("--treatment-column chilled,reared_at", "8 cultures, 4 treatments, weeks 0 to 12", 32),
    "live-culture-taken-for-summary.csv": ("--summaries named", "5 cultures, weeks 0 to 12", 35),
}  # fmt: skip


@pytest.fixture
def run(capsys):
    def run(*arguments):
        main.run(None, list(map(str, arguments)))
        return capsys.readouterr().out

    return run


def copied_flags(text):
    """As a shell takes the last line, in which a bare # would start a comment."""
    return shlex.split(text.splitlines()[-1], comments=True)


@pytest.mark.parametrize("name", DESCRIBED)
def test_a_described_file_is_read_and_fitted_and_its_printed_flags_repeat_it(name, run, tmp_path):
    flags, summary, censuses = DESCRIBED[name]
    path, first, second = MISREAD / name, tmp_path / "first.csv", tmp_path / "second.csv"
    printed = run("read", path, *shlex.split(flags), "--tidy", first)
    table = pd.read_csv(first)
    assert summary in printed.splitlines()[0]
    assert len(table) == censuses
    run("read", path, *copied_flags(printed), "--tidy", second)
    assert second.read_bytes() == first.read_bytes()
    fit = json.loads(run("fit", path, *copied_flags(printed), "--json", "--model", "ricker"))
    occupied = table.assign(sum=table.filter(["adults", "total"]).sum(axis=1)).query("sum > 0")
    assert (fit["converged"], fit["cultures"]) == (True, occupied["culture"].nunique())


@pytest.mark.parametrize("command", ["read", "fit"])
def test_all_questions_are_put_at_once_with_flags_that_answer_them(command, run, capsys):
    path = MISREAD / "no-header.txt"
    with pytest.raises(SystemExit) as stop:
        run(command, path)
    out, message = capsys.readouterr().out, stop.value.code
    assert "700 | 1560 | 1636" in (out if command == "read" else message)
    assert command == "read" or not out
    for flag in ("--time-column", "--total-column", "--time-unit"):
        assert flag in message.splitlines()[0]
        assert f"Our guess: {flag}" in message
    corrected = [*copied_flags(message), "--time-unit", "generations"]
    assert "1 culture, generations 0 to 11" in run("read", path, *corrected)


def test_a_notebook_is_given_keywords_that_answer_its_questions():
    path = MISREAD / "no-header.txt"
    with pytest.raises(InputError) as asked:
        tribolium_lab.read_census(path)
    assert set(asked.value.problems) == {"time_column", "total_column", "time_unit"}
    keywords = eval(f"dict({str(asked.value).splitlines()[-1]})")
    totals = tribolium_lab.read_census(path, **keywords).table["total"]
    assert totals.tolist() == np.loadtxt(path)[:, 3].tolist()


def test_keywords_take_lists_and_numbers_for_a_file_or_a_frame():
    path = MISREAD / "unknown-taken-for-adults.csv"
    frame, columns = pd.read_csv(path), ["juveniles", "#4"]
    table = tribolium_lab.read_census(
        path, header_row=1, total_column=columns, treatment_column=[]
    ).table
    assert sorted(table["total"]) == sorted(frame["juveniles"] + frame["grown"])
    fits = (
        tribolium_lab.fit_census(source, total_column=names, model="ricker").summary["estimates"]
        for source, names in ((path, columns), (frame, frame.columns[2:4]))
    )
    assert next(fits) == approx(next(fits))
    with pytest.raises(TypeError, match="time_unit takes one value"):
        tribolium_lab.read_census(path, time_unit=["days"])


def test_a_frames_numbered_columns_are_not_a_census():
    frame = pd.read_csv(MISREAD / "no-header.txt", sep="\t", header=None)
    fit = tribolium_lab.fit_census(
        frame, time_column="#1", total_column="#4", time_unit="generations"
    )
    assert fit.summary["transitions"] == len(frame) - 1


def adults():
    return pd.read_csv(io.BytesIO(example_file("example-adults")), skiprows=1)


def with_a_second_sheet(path):
    with pd.ExcelWriter(path := path.with_suffix(".xlsx")) as book:
        for name, frame in (("Spring", adults()), ("Autumn", adults().eval("adults = adults + 7"))):
            frame.to_excel(book, sheet_name=name, index=False)
    return path


def test_the_printed_flags_keep_an_awkward_name_whole(run, tmp_path):
    name = "cos −1, Ann's $2 #3"
    adults().to_excel(path := tmp_path / "counts.xlsx", sheet_name=name, index=False)
    assert copied_flags(run("read", path))[:2] == ["--sheet", name]


def with_a_lone_999(path):
    frame = adults().assign(adults=adults()["adults"] // 10 + 1)
    frame.loc[7, "adults"] = 999
    frame.to_csv(path, index=False)
    return path


def with_no_unit(path):
    adults().rename(columns={"generation": "time"}).to_csv(path, index=False)
    return path


@pytest.mark.parametrize(
    ("write", "choice"),
    [
        (lambda _: AWKWARD / "large-larvae-column.csv", "large_larvae"),
        (with_a_second_sheet, "sheet"),
        (with_a_lone_999, "odd_counts"),
        (with_no_unit, "time_unit"),
    ],
)
def test_an_assumption_is_among_the_cautions_with_its_flag(write, choice, run, tmp_path):
    path, report, flag = (
        write(tmp_path / "counts.csv"),
        tmp_path / "r.html",
        choice.replace("_", "-"),
    )
    fit = json.loads(run("fit", path, "--json", "--report", report))
    (caution,) = (text for text in fit["cautions"] if f"--{flag} " in text)
    assert Report(report.read_bytes()).text.count(caution) == 1
    assert any(f"{choice}=" in text for text in tribolium_lab.fit_census(path).summary["cautions"])


def test_an_assumed_unit_is_said_before_any_estimate(run, tmp_path):
    path, report = with_no_unit(tmp_path / "counts.csv"), tmp_path / "r.html"
    warning = json.loads(run("fit", path, "--json"))["warnings"][0]
    printed, text = run("fit", path, "--report", report), Report(report.read_bytes()).text
    assert "--time-unit" in warning
    assert printed.startswith(f"Caution: {warning}")
    assert printed.count(warning) == 1
    assert text.index(warning) < text.index("Fitted to")
    assert json.loads(run("fit", path, "--json", "--time-unit", "weeks"))["warnings"] == []


@pytest.mark.parametrize("stages", [["adults"], ["larvae", "pupae", "adults"]])
def test_a_census_in_hours_is_fitted_and_shown_in_hours(stages, run, tmp_path):
    frame = adults()
    frame = frame.assign(**dict.fromkeys(stages, frame["adults"]))
    # A missed count leaves a gap of 12 hours, which is no step of 6, although within a day of one.
    frame = frame[frame["generation"] != 5]
    frame.to_csv(in_generations := tmp_path / "generations.csv", index=False)
    frame.assign(hours=6 * frame.pop("generation")).to_csv(
        path := tmp_path / "hours.csv", index=False
    )
    expected = json.loads(run("fit", in_generations, "--json"))
    fit = json.loads(run("fit", path, "--json", "--report", tmp_path / "r.html"))
    assert (fit["unit"], fit["step"]) == ("hours", approx(6))
    assert fit["transitions"] == expected["transitions"]
    report = Report((tmp_path / "r.html").read_bytes())
    for words in ("hours 0 to", "counts 6 hours apart", " Hour "):
        assert words in report.text
    assert not {"Week", "Weeks", "week"} & {text for _, text in report.texts}


def test_a_doubtful_header_is_asked_about_before_what_follows_from_it():
    record = Record({}, flag_with_value)
    for name in ("repeats", "time_unit", "header_row"):
        record.guesses[name] = Guess("1", Support.OPEN, "Which?")
    assert list(questions_in_order(record)) == ["header_row", "time_unit", "repeats"]
    assert "give it alone" in answer_lines(record, "header_row")[-1]
