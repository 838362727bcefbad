"""The 1980 loop analysis: its diagram and feedbacks, beside the eigenvalues."""

from typing import Any

import numpy as np
import pandas as pd

from .....model.definition import Model
from .....model.maps import loops
from .....model.maps.loops import LINKS, STAGES
from ....charts.bars import bars
from ....charts.figure import Figure, Trace, axis, colour, empty, figure, guide, line, points, span
from ....charts.frame import Chart
from ....reports.frames import captioned
from .exhibit import Drawing, Exhibit, Report, Shown

_PLACES = {"e": -1.3 + 0.8j, "l": 1.3 + 0.8j, "p": 1.3 - 0.8j, "a": -1.3 - 0.8j}
_ALONG = np.linspace(0, 1, 21)


def _arrow(name: str, strength: float) -> list[Trace]:
    start, end, helps = _PLACES[name[2]], _PLACES[name[1]], LINKS[name][0] > 0
    if start == end:
        path = start - 0.5 + 0.3 * np.exp(1j * (0.7 + 4.9 * _ALONG))
        label = start - 0.62 + 0.48j
    else:
        heading = (end - start) / abs(end - start)
        side, bow = (1j * heading, 0.1 + 0.16 * np.sin(np.pi * _ALONG))
        path = start + 0.38 * heading + (end - start - 0.76 * heading) * _ALONG + side * bow
        label = path[10] + side * (0.2 + 0.16 * abs(side.real))
    tone, turn = "pupae" if helps else "danger", path[-1] - path[-2]
    head = path[-1] + turn / abs(turn) * np.array([-0.14 + 0.08j, 0, -0.14 - 0.08j])
    whole = np.r_[path, np.nan * 1j, head]
    legend = {"Yle": "Adds", "Yel": "Takes away"}.get(name, "")
    words = {"mode": "text", "text": [f"{'+' if helps else '−'}Y<sub>{name[1:]}</sub>"]}
    return [
        line(
            whole.real,
            whole.imag,
            tone,
            legend,
            width=0.4 + 2.4 * min(strength, 2.5),
            hoverinfo="skip",
        ),
        points([label.real], [label.imag], tone) | words | {"textfont": {"size": 13}},
    ]


def _diagram(shown: Shown) -> Figure:
    data = [trace for name in LINKS for trace in _arrow(name, shown.scenario[name])]
    places = np.array(list(_PLACES.values()))
    names = {"mode": "text", "text": [f"<b>{name}</b>" for name in STAGES.values()]}
    data.append(
        points(places.real, places.imag, "ink")
        | names
        | {"textfont": {"size": 14, "color": colour("ink")}}
    )
    alt = "; ".join(
        f"{meaning}: {shown.scenario[name]:g}" for name, (_, meaning, _) in LINKS.items()
    )
    x, y = axis("", [-2.4, 2.2], visible=False), axis("", [-1.45, 1.45], visible=False)
    return figure(data, x, y, f"{alt}.", margin={"l": 4, "b": 4})


def _eigenvalues(shown: Shown) -> np.ndarray:
    return np.linalg.eigvals(loops.interactions(shown.scenario.values)).astype(complex)


def _plane(shown: Shown) -> Figure:
    found = _eigenvalues(shown)
    fading, limits = found.real < -1e-9, span([found.imag, [-1, 1]], pad=0.1)
    data = [
        guide([0, 0], limits),
        points(found.real[fading], found.imag[fading], "adults", "Dies away", size=11),
        points(
            found.real[~fading],
            found.imag[~fading],
            "danger",
            "Does not",
            symbol="diamond",
            size=12,
            showlegend=not fading.all(),
        ),
    ]
    x = axis("Real part", span([found.real, [-0.5, 0.25]], pad=0.1))
    return figure(
        data, x, axis("Imaginary part", limits), f"The largest real part is {found.real.max():.3g}."
    )


def _response(shown: Shown) -> Figure:
    change = loops.viability_response(shown.scenario.values)
    if not np.isfinite(change).all() or _eigenvalues(shown).real.max() > -1e-9:
        return empty("No stable equilibrium to move")
    return bars(
        list(STAGES.values()), {"Change": change[None]}, "Change at equilibrium, for a unit push"
    )


def _feedbacks(shown: Shown) -> pd.DataFrame:
    coefficients = np.round(-np.poly(_eigenvalues(shown)).real[1:], 10)
    columns: dict[str, Any] = {
        "Level": ["F1", "F2", "F3", "F4"],
        "From the loops": loops.feedbacks(shown.scenario.values),
        "From the eigenvalues": coefficients,
    }
    return captioned(
        pd.DataFrame(columns),
        "Stability needs negative feedback at every level. Only F4 can go either way.",
    )


def _sentence(shown: Shown) -> str:
    p, largest = shown.scenario.values, round(float(_eigenvalues(shown).real.max()), 7)
    eating, breeding = p["Yel"] * p["Ypa"], p["Yea"] * p["Ypl"]
    found = f"largest real part is {largest + 0.0:.3g}".replace(" -", " −")
    if min(p.values()) == 0:
        return f"The paper’s condition needs every link to be present. The eigenvalues’ {found}."
    outcome = (
        "on the edge"
        if abs(eating - breeding) < 1e-12
        else "stable"
        if eating > breeding
        else "unstable"
    )
    agree = (
        "agree"
        if np.sign(largest) == np.sign(round(breeding - eating, 12))
        else "are too near zero to tell"
    )
    return (
        f"The two kinds of cannibalism multiply to {eating:.3g}, and egg laying and pupation to "
        f"{breeding:.3g}, so the equilibrium is {outcome}. The eigenvalues {agree}: their {found}."
    )


def exhibit(model: Model) -> Exhibit:
    drawings = (
        Drawing(
            Chart("interactions", "Who affects whom", "A thicker arrow is a stronger effect."),
            _diagram,
        ),
        Drawing(
            Chart(
                "loop-eigenvalues",
                "The eigenvalues",
                "It is stable when all lie left of the dashed line.",
            ),
            _plane,
        ),
        Drawing(
            Chart(
                "response",
                "If larvae survive better",
                "The 1980 prediction: more of every stage but eggs.",
            ),
            _response,
        ),
    )
    return Exhibit(drawings, _sentence, (Report("feedbacks", "The feedbacks", _feedbacks),))
