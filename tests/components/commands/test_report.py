import json
import re
import shlex
from base64 import b64decode
from html.parser import HTMLParser

import pytest
from pytest import approx

from tests.components.commands.test_fit import fit_from_a_shell
from tests.components.fit_report.test_adequacy import BADLY_FITTED
from tests.components.pages.your_data.test_fit import saved
from tests.support.renderer import Renderer, opened
from tribolium_lab.components.commands import main
from tribolium_lab.data.examples import example_file
from tribolium_lab.model import __version__

ADULTS, GAPS = example_file("example-adults"), example_file("example-gaps")


class Report(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(content.decode())
        self.text = " ".join(text for _, text in self.texts)
        (self.command,) = (text for tag, text in self.texts if tag == "pre" and text.strip())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, text):
        self.texts.append((self.tags[-1] if self.tags else "", text))


def test_the_pages_report_keeps_text_as_text_and_its_command_repeats_it(
    client, tmp_path, capsys, monkeypatch
):
    name, culture, treatment = "-<img src=x> it's $HOME.csv", "<u>A</u>&amp;", "<q>poor</q>"
    content = GAPS.replace(b"\nA,", f"\n{culture},".encode())
    content = content.replace(b",Poor flour,", f",{treatment},".encode()).replace(b",week,", b",t,")
    choices = {"time_unit": "weeks", "roles": "#3=time"}
    census = Renderer(client).upload(content, name, **choices) | {"choices": choices}
    tab = opened(client, "data", census, omit="2", hold_mu_l="0,5", last_week=30, compare="mu_a")
    file = tab.click("save-report").get("report-file", "data")
    report = Report(b64decode(file["content"]))
    assert file["filename"] == "tribolium-simulated-report.html"
    assert not {"img", "u", "q", "script", "link", "a"} & set(report.tags)
    assert not {"src", "href"} & report.attributes
    for words in (name, culture, treatment, "Simulated, not observed", __version__, "differ?"):
        assert words in report.text
    assert (report.tags.count("math"), report.tags.count("figure") > 5) == (3, True)

    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_bytes(content)
    main.run(None, [*shlex.split(report.command)[1:], "--json", "--report", "again.html"])
    repeated = json.loads(capsys.readouterr().out)
    on_the_page = {row["Rate"]: float(row["Estimate"]) for row in saved(tab, "estimates")}
    assert (repeated["estimates"], repeated["cultures"]) == (approx(on_the_page), 5)
    assert Report((tmp_path / "again.html").read_bytes()).texts == report.texts


def test_the_pages_report_says_an_assumed_unit_first(client):
    census = Renderer(client).upload(ADULTS.replace(b"generation", b"time"), "counts.csv")
    (caution,) = census["reading"]["cautions"]
    file = opened(client, "data", census).click("save-report").get("report-file", "data")
    text = Report(b64decode(file["content"])).text
    assert text.count(caution) == 1
    assert text.index(caution) < text.index("Fitted to")


def test_a_seeded_bootstrap_is_repeated_by_its_command(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = ["--rank", "--bootstrap", "--refits", "30", "--test", "F", "--json"]
    first = fit_from_a_shell(tmp_path, capsys, ADULTS, *flags, "--seed", "0", "--report", "r.html")
    report = Report((tmp_path / "r.html").read_bytes())
    assert "Seed 0." in report.text
    main.run(None, [*shlex.split(report.command)[1:], "--json"])
    assert capsys.readouterr().out == first
    assert fit_from_a_shell(tmp_path, capsys, ADULTS, *flags, "--seed", "5") != first
    with pytest.raises(SystemExit, match="would overwrite"):
        fit_from_a_shell(tmp_path, capsys, ADULTS, "--report", "counts.csv")


def test_warnings_precede_every_estimate_and_all_cautions_are_in_the_json(tmp_path, capsys):
    flags = ["--only", "A,F", "--compare", "mu_a", "--report", str(tmp_path / "r.html")]
    result = json.loads(fit_from_a_shell(tmp_path, capsys, GAPS, *flags, "--json"))
    printed = fit_from_a_shell(tmp_path, capsys, GAPS, *flags)
    report = Report((tmp_path / "r.html").read_bytes()).text
    of_fit, of_comparison = (text for text in result["warnings"] if "these bottles only" in text)
    assert printed.startswith(f"Caution: {of_fit}")
    assert set(re.findall("Caution: (.*)", printed)) == set(result["cautions"])
    for text in (printed, report):
        assert text.index(of_fit) < text.index("Fitted to 2") < text.index("(95% interval)")
        assert text.index(of_comparison) < text.index("groups of bottles differ")
        assert all(caution in text for caution in result["cautions"])
        assert f"{result['estimates']['b']:.3f}"[:-1] not in text


@pytest.mark.parametrize("name", ["delayed-cycles-fit.csv", "uneven-gaps.csv"])
def test_a_fit_that_does_not_describe_the_file_says_so_first(tmp_path, capsys, name):
    content, report = (BADLY_FITTED / name).read_bytes(), tmp_path / "r.html"
    warnings = json.loads(fit_from_a_shell(tmp_path, capsys, content, "--json"))["warnings"]
    printed = fit_from_a_shell(tmp_path, capsys, content, "--report", str(report))
    assert [text for text in warnings if not text.startswith("These figures describe")]
    for text in (printed, Report(report.read_bytes()).text):
        assert text.index(warnings[-1]) < text.index("Fitted to")
