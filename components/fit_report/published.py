"""Published LPA rates, to set beside a fit's."""

import math

import pandas as pd

from ...model.maps import lpa
from ..text.parameters import plain_symbol
from ..text.tables import captioned

# The chaos experiment imposed its other two rates by hand, so they estimate nothing.
_SOURCES = {
    "cos": ("cos strain (1995)", lpa.RATES),
    "rr": ("RR strain", lpa.RATES),
    "chaos": ("Chaos experiment (2001)", ("b", "c_el", "c_ea", "mu_l")),
}


def published_rate(preset: str, name: str) -> float:
    if name not in _SOURCES[preset][1]:
        return math.nan
    return lpa.MODEL.presets[preset].values.get(name, lpa.MODEL.parameter[name].default)


def published_table() -> pd.DataFrame:
    columns = {
        title: [published_rate(preset, name) for name in lpa.RATES]
        for preset, (title, _) in _SOURCES.items()
    }
    symbols = [plain_symbol(lpa.MODEL.parameter[name]) for name in lpa.RATES]
    table = pd.DataFrame({"Rate": symbols, **columns})
    return captioned(table, "A dash is a rate that the experimenters imposed.")
