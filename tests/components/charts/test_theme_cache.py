"""A cached figure is themed once for each theme."""

from dataclasses import replace

from tribolium_lab.components.charts.figure import axis, line, make_figure
from tribolium_lab.components.charts.theme import apply_theme


def test_each_theme_and_each_changed_copy_gets_its_own():
    plain = make_figure([line([0, 1], [0, 1], "ink")], axis("x", [0, 1]), axis("y", [0, 1]), "")
    cached = replace(plain, is_cached=True)
    for theme in ({}, {"scheme": "dark"}, {"presenting": True}):
        assert apply_theme(cached, theme) is apply_theme(cached, theme)
        assert repr(apply_theme(cached, theme)) == repr(apply_theme(plain, theme))
    wider = replace(cached, layout=cached.layout | {"xaxis": axis("x", [0, 2])})
    assert apply_theme(wider, {})["layout"]["xaxis"]["range"] == [0, 2]
