"""The models on offer. To add one, write its module in `maps/` and list it here."""

from .maps import evolutionary_lpa, lpa
from .options import Choice

MAIN = evolutionary_lpa.MODEL

MODELS = {model.name: model for model in (MAIN, lpa.MODEL)}

MODEL_CHOICE = Choice("model", "Model", {name: model.title for name, model in MODELS.items()})
