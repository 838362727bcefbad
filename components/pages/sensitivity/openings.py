"""What a tab's own link asks for. A link that leaves these out gets the options' defaults."""

from ....model.definition import Model
from ....model.options import Parameter

# Found by searching pairs of parameters for the widest mix of attractors. Each trades a
# genotype's births against its deaths, and reaches well past the measured births.
_PLANES = (
    (("b_cw", 0, 200), ("mu_a_cw", 0, 1)),
    (("b_cw", 0, 400), ("mu_cw", 0, 1)),
    (("X2", 0, 200), ("D", 0, 1)),
)


def suggested_plane(model: Model) -> dict[str, str]:
    """The first plane whose parameters the model has; or nothing, where its own axes will do."""
    for plane in _PLANES:
        if all(name in model.parameter for name, *_ in plane):
            return {
                f"{key}{suffix}": str(value)
                for key, axis in zip("xy", plane, strict=True)
                for suffix, value in zip(("", "_from", "_to"), axis, strict=True)
            }
    return {}


def rates(model: Model) -> list[Parameter]:
    """Every parameter that can be swept, but for the starting state."""
    starts = {f"{name}0" for name in model.names}
    return [p for p in model.sweepable if p.name not in starts]


def all_rates(model: Model) -> dict[str, str]:
    return {"vary": ",".join(p.name for p in rates(model))}
