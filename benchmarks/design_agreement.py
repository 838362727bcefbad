"""Design's quick answers against refits, as the rows of the table in docs/design.md."""

from urllib.parse import parse_qsl

from tribolium_lab.model.design.outlook import outlook, performance
from tribolium_lab.model.design.plan import read_design
from tribolium_lab.model.design.trial import trials
from tribolium_lab.model.maps.lpa import RATES

from .measure import missed

_LINKS_AND_REFITS = (
    ("", 400),
    ("bottles=3&duration=28", 300),
    ("bottles=12&duration=8", 200),
    ("bottles=30&duration=20", 60),
    ("rate=b", 200),
    ("rate=mu_l&variation=0", 200),
    ("rate=mu_a&bottles=8&events=10:A:add:100", 150),
    ("rate=c_el&bottles=8&variation=30", 100),
    ("rate=c_ea&bottles=6&noise=demographic", 200),
    ("bottles=8&strength=2", 100),
    ("bottles=8&preset=rr", 100),
    ("bottles=3&treatments=2&events2=10:A:set:0", 150),
    ("bottles=8&interval=4", 80),
    ("bottles=8&counted=LA&known=mu_l", 80),
    ("bottles=8&counted=PA", 50),
    ("goal=power", 250),
    ("goal=power&bottles=8", 400),
    ("goal=power&bottles=16", 400),
    ("goal=power&bottles=8&difference=-30&variation=25", 400),
    ("goal=power&bottles=3&difference=-35", 250),
    ("goal=power&alike=1&bottles=3&variation=0", 250),
    ("goal=power&alike=1&bottles=8", 200),
    ("goal=power&alike=1&rate=b&difference=-40", 200),
    ("goal=power&rate=mu_l&difference=-30&noise=demographic", 250),
    ("goal=power&alike=1&bottles=6&difference=-25&counted=PA", 60),
    ("counted=A&rate=mu_a&bottles=8", 20),
    ("bottles=8&interval=8", 40),
    ("bottles=3&duration=10", 200),
    ("bottles=8&strength=0.05&variation=0", 80),
    ("bottles=8&corr_LP=0.6&corr_PA=0.6&variation=0", 60),
)


def row(link: str, refits: int) -> str:
    """`variation` stands for that of every rate."""
    query = dict(parse_qsl(link))
    if percent := query.pop("variation", ""):
        query |= {f"variation_{name}": percent for name in RATES}
    design = read_design(query)
    answer = outlook(design)
    quick = float(performance(design, answer.errors[-1], design.bottles))
    *_, trial = trials(design, refits, seed=1)
    if answer.has_figure_for(design) and trial.differs_from(quick):
        missed.append(f"Design's quick answer for {link}")
    form = "{:.2f}" if design.compares else "±{:.1%}"
    shown = (
        form.format(quick) if answer.has_figure_for(design) else f"declined ({form.format(quick)})"
    )
    name = f"`{link}`" if link else "The defaults"
    coverage = "" if design.compares else f"{trial.coverage:.0%}"
    return f"| {name} | {shown} | {form.format(trial.performance)} | {coverage} | {refits} |"


def run() -> None:
    for link, refits in _LINKS_AND_REFITS:
        print(row(link, refits), flush=True)
