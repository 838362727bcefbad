"""An invasion analysis in words and tables, for any game."""

import pandas as pd

from ...model.analysis.invasion import Game, Singular, pairwise_growth
from ..reports.frames import captioned
from .frame import Chart

MUTANTS = Chart(
    "mutants",
    "A rare mutant’s growth",
    "Above zero, the mutant spreads among the current residents.",
)
PAIRWISE = Chart(
    "pairwise",
    "Who can invade whom",
    "A mutant can invade where the plot is coloured. On the diagonal it is the resident.",
)


def singular_table(singular: list[Singular]) -> pd.DataFrame:
    rows = [
        [
            point.strategy,
            "end of the range" if point.at_bound else "singular",
            "yes" if point.invadable else "no",
            "yes" if point.convergence_stable else "no",
            round(point.curvature, 6),
            "exact" if point.exact else "estimate",
        ]
        for point in singular
    ]
    columns = ["Strategy", "Kind", "Invadable", "Convergence stable", "Curvature", "Precision"]
    return captioned(
        pd.DataFrame(rows, columns=columns),
        "Our own numerical results, not published ones. Residents keep one fixed strategy.",
    )


def pairwise_table(game: Game, count: int) -> pd.DataFrame:
    grid, growth = game.grid(count), pairwise_growth(game, count)
    rows = [[x, v, growth[j, i]] for i, x in enumerate(grid) for j, v in enumerate(grid)]
    return pd.DataFrame(rows, columns=["resident", "mutant", "log_growth"])


def singular_sentence(singular: list[Singular], best: Singular | None) -> str:
    if best is None:
        if singular:
            places = ", ".join(f"{point.strategy:.4f}" for point in singular)
            return f"Every singular strategy ({places}) can be invaded."
        return "There is no singular strategy: selection is level, or no resident persists."
    figure = f"{best.strategy:.4f}" if best.exact else f"about {best.strategy:.3f}"
    if best.at_bound:
        return f"Selection leads to the end of the range, {best.strategy:g}, which no mutant within it can invade."
    reached = (
        "and selection leads to it"
        if best.convergence_stable
        else "but selection leads away from it"
    )
    return f"No mutant can invade the strategy {figure}, {reached}."
