"""Simulated censuses with which to try the page, and a template. None of them is an observation."""

from functools import cache

import numpy as np

from ..model.noise import Noise, noisy_runs
from ..model.scenarios import Scenario, scenario

TEMPLATE = "culture,treatment,week,larvae,pupae,adults,allele frequency\n" + "".join(
    f"{culture},,{week},,,,\n" for culture in "AB" for week in range(0, 25, 2)
)
EXAMPLES = {"example": "Simulated example", "example-allele": "Simulated example with an allele"}
TRUTH = {
    "example": scenario(model="lpa", weeks=40),
    "example-allele": scenario(weeks=40, u0=0.1, sigma2=0.2),
}
_NOISE = {"noise": "environmental", "seed": "7", "runs": "10", "strength": "0.6"}
_ALLELES_SAMPLED = 100
_CULTURES = "ABCDEF"


def _title(truth: Scenario) -> str:
    rates = (p.name for p in truth.model.parameters if not p.group)
    return f"SIMULATED, not observed: the {truth.model.title} model with noise; " + " ".join(
        f"{name}={truth[name]:g}" for name in rates
    )


@cache
def example_file(name: str) -> bytes:
    truth = TRUTH[name]
    noise = Noise.from_query(truth, _NOISE)
    assert noise
    states = noisy_runs(truth, noise)
    has_allele = "u" in truth.model.names
    if has_allele:
        sampled = np.random.default_rng(1).binomial(_ALLELES_SAMPLED, states[1:, 3])
        states[1:, 3] = sampled / _ALLELES_SAMPLED
    lines = [
        f'"{_title(truth)}"',
        "culture,week,larvae,pupae,adults" + ",allele frequency" * has_allele,
    ]
    for run, culture in enumerate(_CULTURES):
        for step, state in enumerate(states[:, :, run]):
            cells = [f"{count:.0f}" for count in state[:3]] + [f"{u:.2f}" for u in state[3:]]
            lines.append(",".join([culture, str(2 * step), *cells]))
    return "\n".join([*lines, ""]).encode()
