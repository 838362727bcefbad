"""Each model's exhibit: the standard one, unless it is listed here."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from ...model.definition import Model
from ...model.maps import evolutionary_lpa
from .exhibit import Exhibit
from .noise import with_noise
from .standard import genotype_drawings, standard


def _evolutionary(model: Model) -> Exhibit:
    usual = standard(model)
    return replace(usual, drawings=usual.drawings + genotype_drawings(evolutionary_lpa.RATES))


_OWN: dict[str, Callable[[Model], Exhibit]] = {
    "evolutionary_lpa": _evolutionary,
}


@cache
def exhibit_of(model: Model, noisy: bool = False) -> Exhibit:
    exhibit = _OWN.get(model.name, standard)(model)
    return with_noise(exhibit, model) if noisy else exhibit
