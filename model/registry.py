"""The models on offer, from simple to rich. To add one, write it in `maps/` and list it here."""

from .definition import Model
from .maps import (
    discrete,
    egg_larval,
    evolutionary_lpa,
    leslie,
    loops,
    lpa,
    mendelian,
    mendelian_lpa,
    nicholson_bailey,
    projection,
    ricker,
    sex_ratio,
    single_stage,
)
from .options import Choice

MAIN = evolutionary_lpa.MODEL

MODELS: dict[str, Model] = {
    module.MODEL.name: module.MODEL
    for module in (
        projection,
        ricker,
        discrete,
        nicholson_bailey,
        sex_ratio,
        loops,
        mendelian,
        single_stage,
        lpa,
        evolutionary_lpa,
        mendelian_lpa,
        leslie,
        egg_larval,
    )
}

MODEL_CHOICE = Choice(
    "model", "Model", {name: model.title for name, model in MODELS.items()}, MAIN.name
)
