import json

import pytest
from pytest import approx

from tests.components.pages.your_data.test_fit import EXAMPLE, saved, uploaded
from tests.components.pages.your_data.test_reading import IN_GENERATIONS
from tests.support.figures import check_drawable
from tests.support.renderer import opened
from tribolium_lab.components.commands import main
from tribolium_lab.data.examples import TRUTH


def fit_from_a_shell(folder, capsys, content, *flags):
    (folder / "counts.csv").write_bytes(content)
    main.run(None, ["fit", str(folder / "counts.csv"), *flags])
    return capsys.readouterr().out


def test_the_page_the_file_and_the_shell_agree(client, tmp_path, capsys):
    census, choices = (
        uploaded(client, EXAMPLE),
        {"omit": "1-2", "test": "6", "hold_mu_l": "0,5", "last_week": 30},
    )
    tab = opened(client, "data", census, **choices)
    shown = tab.shown()
    check_drawable(shown, validate=True)
    assert "45 transitions in 3 simulated cultures, on the log scale" in " ".join(
        shown["texts"].values()
    )
    table = saved(tab, "estimates")
    flags = ["--json", "--omit", "A,b", "--test", "F", "--hold", "mu_l=0.5", "--last-week", "30"]
    result = json.loads(fit_from_a_shell(tmp_path, capsys, EXAMPLE, *flags))
    assert (result["cultures"], result["transitions"], result["kept_back"]["transitions"]) == (
        3,
        45,
        15,
    )
    assert result["estimates"] == approx({row["Rate"]: float(row["Estimate"]) for row in table})
    assert result["estimates"] == approx(
        {k: TRUTH["example"][k] for k in result["estimates"]}, rel=0.4
    )
    assert "2 simulated cultures" in fit_from_a_shell(tmp_path, capsys, EXAMPLE, "--only", "A,B")


@pytest.mark.parametrize(
    ("content", "flags", "named"),
    [
        (b"week,L,P,A\n0,1,x,3", [], "Row 2, column C"),
        (b"week,adults\n0,3\n2,4", [], "needs 10 transitions"),
        (b"week,total\n0,3\n2,4", ["--model", "lpa"], "only totals"),
        (IN_GENERATIONS, ["--model", "lpa"], "--unit-weeks 2"),
        (
            IN_GENERATIONS,
            ["--model", "lpa", "--unit-weeks", "unknown"],
            "counts time in generations",
        ),
        (EXAMPLE, ["--omit", "Z"], "“Z”"),
        (EXAMPLE, ["--hold", "mu_a=2"], "mu_a must be between 0 and 1"),
        (EXAMPLE, ["--model", "logistic"], "model must be one of auto, lpa, ricker"),
        (EXAMPLE, ["--compare", "b"], "treatment"),
        (EXAMPLE, ["--bootstrap", "--seed", "-1"], "seed must be between"),
    ],
    ids=range(10),
)
def test_the_shell_gives_one_clear_line(tmp_path, capsys, content, flags, named):
    with pytest.raises(SystemExit) as stop:
        fit_from_a_shell(tmp_path, capsys, content, *flags)
    assert named in stop.value.code
    assert "\n" not in stop.value.code
