"""Sentences that change on letting go of a slider must not move the charts or the controls."""

import pytest

from tests.components.charts.test_canvas import hold, let_go
from tests.support import tools

TOPS = "all('.lead .plot, .controls .fold').map((part) => Math.round(part.getBoundingClientRect().top + scrollY))"
CASES = {
    "recovery": ("?events=30:A:times:0.9", "c_pa", 0.002, "recovery"),
    "many changes": ("?sigma2=0.5", "c_pa", 0.0123, "changes"),
}


@pytest.mark.parametrize("case", tools.slow_except(["recovery"], CASES))
def test_nothing_moves(lab, case):
    link, slider, value, sentence = CASES[case]
    before = lab.open(link).text(sentence)
    hold(lab, slider, value, {"populations"})
    lab.page.wait_for_timeout(200)
    held = lab.page.evaluate(TOPS)
    let_go(lab)
    assert lab.text(sentence) != before
    assert lab.page.evaluate(TOPS) == held


@pytest.mark.slow
def test_a_phone_keeps_little_spare_room_for_recovery_and_rules_only_the_words(lab):
    lab.page.set_viewport_size(tools.PHONE["viewport"])
    lab.open(CASES["recovery"][0])
    lines = """(part) => {
      const { height, lineHeight } = getComputedStyle(all('.recovery')[0], part);
      return Math.round(parseFloat(height) / parseFloat(lineHeight));
    }"""
    assert [lab.page.evaluate(lines, part) for part in (None, "::before")] == [4, 3]


@pytest.mark.slow
def test_a_chart_left_to_plotly_takes_its_new_axes_once_the_hand_rests(lab):
    y_range = "plot('populations').layout.yaxis.range[1]"
    before = lab.open("?model=lpa&c_el=0&c_ea=0&c_pa=0&b=11").page.evaluate(y_range)
    assert lab.page.evaluate("plot('populations').layout.yaxis.type") == "log"
    hold(lab, "b", 12, set())
    lab.page.evaluate("held.dispatchEvent(new Event('input', { bubbles: true }))")
    lab.until(f"{y_range} !== {before}", 30)
    held = lab.page.evaluate(y_range)
    let_go(lab)
    assert held == pytest.approx(lab.page.evaluate(y_range))
    assert held < 1.1 * before


def test_the_legend_follows_a_drag_and_so_does_not_change_on_letting_go(lab):
    legend = """all('[data-chart="cobweb"] .legend button').map((entry) => entry.textContent)"""
    assert "Stable" not in lab.open("?model=ricker&b=12").page.evaluate(legend)
    hold(lab, "b", 4, {"cobweb"})
    lab.until(f"{legend}.includes('Stable')", 30)
    held = lab.page.evaluate(legend)
    let_go(lab)
    assert lab.page.evaluate(legend) == held
