"""A run's long-run behaviour in plain words."""

from ...model.analysis.settling import UNBOUNDED_ABOVE, Kind
from ...model.runs import LongRun, Run
from .numbers import shown

KIND_NAMES = {
    Kind.UNDECIDED: "undecided",
    Kind.POINT: "point",
    Kind.CYCLE: "cycle",
    Kind.LOOP: "loop",
    Kind.CHAOS: "chaos",
    Kind.EXTINCT: "extinct",
    Kind.UNBOUNDED: "unbounded",
}


def _population(fate: LongRun) -> str:
    model = fate.scenario.model
    i = model.headline
    low, high, who = shown(fate.low[i], 3), shown(fate.high[i], 3), model.variables[i].label.lower()
    size = low if low == high else f"{low} to {high}"
    size = f"a density of {size}" if who == "density" else f"{size} {who}"
    period = fate.period or 0
    article = "an" if str(period).startswith("8") or period in (11, 18) else "a"
    return {
        Kind.POINT: f"In the long run the population settles at a point, steady at {size}.",
        Kind.CYCLE: f"In the long run the population settles into {article} {period}-cycle that "
        f"repeats every {period * model.clock.step:g} {model.clock.length}, with {size}.",
        Kind.LOOP: "In the long run the population is aperiodic: it circles a loop without ever "
        f"quite repeating, with {size}.",
        Kind.CHAOS: "In the long run the population is aperiodic: it is chaotic, so nearby starts "
        f"drift apart, with {size}.",
        Kind.EXTINCT: "The population goes extinct.",
        Kind.UNBOUNDED: f"The population is unbounded: it passes {UNBOUNDED_ABOVE:.0e} and keeps "
        "growing.".replace("1e+15", "10¹⁵"),
        Kind.UNDECIDED: "The population has not yet settled, so its long run is undecided; "
        f"latterly it had {size}.",
    }[fate.kind]


def _alleles(run: Run, fate: LongRun) -> str:
    if "u" not in run.scenario.model.names or fate.kind == Kind.EXTINCT:
        return ""
    if fate.kind == Kind.UNBOUNDED:
        return f"The + allele is at {run['u'][-1]:.3f} when the run ends."
    i = run.scenario.model.names.index("u")
    mean, low, high = fate.mean[i], fate.low[i], fate.high[i]
    if fate.kind == Kind.UNDECIDED:
        return f"The + allele then averaged {mean:.3f}, with a range of {shown(high - low, 2)}."
    if high < 1e-6 or low > 1 - 1e-6:
        return (
            f"Fixation: only the {'cos' if high < 0.5 else '+'} allele is present (u = {mean:.0f})."
        )
    if high - low < 1e-8:
        return f"Both alleles persist (a polymorphism), with the + allele steady at {mean:.3f}."
    spread = f"averages {mean:.3f}, with a range of {shown(high - low, 2)}"
    if low == 0 or high == 1:
        return f"The + allele overshoots to fixation and back, again and again: it {spread}."
    return f"Both alleles persist (a polymorphism): the + allele {spread}."


def long_run_sentence(run: Run, fate: LongRun) -> str:
    return f"{_population(fate)} {_alleles(run, fate)}".strip()
