"""A model's reference table."""

import pandas as pd

from ...model.definition import Model
from .naming import in_words


def parameter_table(model: Model) -> pd.DataFrame:
    rows = [
        [p.name, in_words(p), p.default, p.unit, "{:g} to {:g}".format(*p.valid), p.source]
        for p in model.parameters
    ]
    columns = ["Name in links", "Meaning", "Default", "Unit", "Allowed", "Source"]
    return pd.DataFrame(rows, columns=columns)
