"""Writes a random census under arbitrary headings, with the description that its owner would give."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import product
from random import Random

from tests.data.reader.layouts_files import Rows, as_ods, as_text, as_xlsx

UNKNOWN_WORDS = (
    *("Productivity", "LYER", "springtails", "shade", "kolben", "zq", "yield (per ml)", "Ünïcode"),
    *("source", "regime", "x_y", "moisture", "who", "tray", "score", "shelf", "host", "水温"),
)
FALSE_WORDS = (
    *("adults", "total", "date", "mean", "N", "Census", "hours", "week", "day", "month", "year"),
    *("time", "larvae", "large larvae", "pupae", "P", "dead", "males", "unknown", "count", "stage"),
    *("vial", "ID", "treatment", "notes", "SD", "phase", "frequency", "generation", "population"),
    *("", "", "", "0", "1", "2", "14", "2024", "3.5", "Week 2", "adults 1", "%"),
)
TITLES = (
    [["Counts, spring term"], []],
    [["week", "adults", "and other notes"], ["Incubator", 2]],
    [[], ["Flour (g)", 20, 30, 40]],
)
STAGES = ("larvae", "pupae", "adults")
WEEKS_IN = {"weeks": 1, "days": 1 / 7, "hours": 1 / 168, "censuses": 2, "dmy": 1 / 7}
UNITS = (*WEEKS_IN, "generations", "months")
SHAPES = ("total", "total", "parts", "stages", "one stage", "long", "across")
LEVELS = (("rye", "oat"), (22, 28), ("no", "yes"), ("A", "B"), (0, 1), ("cold", "warm"))
START = date(2024, 2, 20)


@dataclass
class DescribedCase:
    file: bytes
    rows: Rows
    traits: set[str]
    description: dict[str, str]
    """The answers to the page's questions: the time, the counts, the cultures and treatments."""
    unused: str
    """The other columns, as `roles` leaves them out."""
    cultures: list[tuple]
    """Each one's treatment, weeks, and rows of larvae, pupae, adults and total."""


@dataclass
class _Columns:
    roles: list[str] = field(default_factory=list)
    cells: list[list] = field(default_factory=list)

    def add(self, role: str, cells: list) -> None:
        self.roles.append(role)
        self.cells.append(cells)

    def numbered(self, role: str) -> str:
        return "+".join(f"#{i + 1}" for i, each in enumerate(self.roles) if each == role) or "none"


def _labels(rng: Random) -> list[tuple]:
    """Of each culture. Up to six columns are needed to tell them apart."""
    factors = rng.sample(LEVELS, rng.choice((0, 0, 1, 2, 5)))
    jars = rng.choice(([1, 2, 3], ["j1", "j2"], ["north", "east", "west"]))
    everyone = list(product(*factors, jars))
    if len(factors) > 2:
        return [everyone[i] for i in sorted(rng.sample(range(len(everyone)), 12))]
    return everyone if factors or rng.random() < 0.7 else [()]


def _unused_cells(rng: Random, size: int) -> list:
    return rng.choice(
        (
            [rng.randrange(500) for _ in range(size)],
            [round(rng.uniform(0, 40), 2) for _ in range(size)],
            [rng.choice(("KP", "RS", None)) for _ in range(size)],
            [str(START + timedelta(rng.randrange(90))) for _ in range(size)],
            list(range(1, size + 1)),
            [20] * size,
        )
    )


def _count_roles(rng: Random, shape: str) -> list[str]:
    if shape in ("stages", "long"):
        return list(STAGES)
    if shape == "one stage":
        return [rng.choice(STAGES)] * rng.randint(1, 2)
    return ["total"] * (rng.randint(2, 4) if shape == "parts" else 1)


def _by_role(roles: list[str], counts: list[int]) -> tuple:
    return tuple(
        sum(n for each, n in zip(roles, counts, strict=True) if each == role)
        if role in roles
        else None
        for role in (*STAGES, "total")
    )


def _census_rows(rng: Random, tallies: dict, traits: set[str]) -> list[tuple]:
    """Labels, time and counts. Two counts of one census lie either side of the true one."""
    rows = []
    for (labels, time), counts in tallies.items():
        is_recounted = "recounts" in traits and (not rows or rng.random() < 0.4)
        errors = (-2, 2) if is_recounted else (0,)
        rows += [(labels, time, [n + error for n in counts]) for error in errors]
    return sorted(rows, key=lambda row: row[1]) if "by census" in traits else rows


def _down(rows: list[tuple], roles: list[str], unit: str, is_long: bool) -> tuple[list, _Columns]:
    columns = _Columns()
    if is_long:
        columns.add("stage", [stage for _ in rows for stage in STAGES])
        rows, roles = [(*row[:2], [n]) for row in rows for n in row[2]], ["count"]
    times = [f"{START + timedelta(t):%d/%m/%Y}" if unit == "dmy" else t for _, t, _ in rows]
    columns.add("time", times)
    for n, role in enumerate(roles):
        columns.add(role, [counts[n] for _, _, counts in rows])
    return [labels for labels, _, _ in rows], columns


def _across(tallies: dict, cultures: list[tuple], times: list[int]) -> tuple[list, _Columns]:
    columns = _Columns()
    for time in times:
        columns.add("across", [tallies[labels, time][0] for labels in cultures])
    return cultures, columns


def _shuffled(rng: Random, columns: _Columns) -> _Columns:
    """Columns of one role keep their order."""
    roles = rng.sample(columns.roles, len(columns.roles))
    pairs = list(zip(columns.roles, columns.cells, strict=True))
    queues = {role: iter([cells for each, cells in pairs if each == role]) for role in roles}
    return _Columns(roles, [next(queues[role]) for role in roles])


def _headings(rng: Random, roles: list[str], times: list[int], are_false: bool) -> list[str]:
    stem = rng.choice(("{}", "t{}", "Progeny_{}", "n {}", *("adults {}", "Week {}") * are_false))
    along, unknown = iter(times), iter(rng.sample(UNKNOWN_WORDS, len(UNKNOWN_WORDS)))
    return [
        stem.format(next(along))
        if role == "across"
        else rng.choice(FALSE_WORDS)
        if are_false and rng.random() < 0.7
        else next(unknown)
        for role in roles
    ]


def _description(columns: _Columns, unit: str, traits: set[str]) -> dict[str, str]:
    named = {"culture", "treatment", *columns.roles} - {"unused", "across"}
    named |= set(STAGES) if named & set(STAGES) else set()
    description = {f"{role}_column": columns.numbered(role) for role in sorted(named)}
    if "across" in traits:
        description |= {"times_across": columns.numbered("across"), "unnamed_counts": "total"}
    return description | {"time_unit": unit} | ({"repeats": "mean"} if "recounts" in traits else {})


def described_case(seed: int, *, false_headings: bool = True) -> DescribedCase:
    rng = Random(seed)
    shape, cultures = rng.choice(SHAPES), _labels(rng)
    unit = rng.choice([unit for unit in UNITS if (shape, unit) != ("across", "dmy")])
    chances = {"title": 0.3, "by census": 0.4}
    chances |= {} if shape == "across" else {"no header": 0.15, "recounts": 0.2}
    traits = {shape, unit} | {trait for trait, chance in chances.items() if rng.random() < chance}
    first, gap = rng.choice((0, 1, 12)) * (unit != "dmy"), rng.choice((1, 2, 3, 7, 24))
    times, roles = [first + gap * n for n in range(rng.randint(3, 7))], _count_roles(rng, shape)
    tallies = {key: [rng.randrange(5, 400) for _ in roles] for key in product(cultures, times)}
    labels, columns = (
        _across(tallies, cultures, times)
        if shape == "across"
        else _down(_census_rows(rng, tallies, traits), roles, unit, shape == "long")
    )
    treatments = rng.randint(0, max(len(cultures[0]) - 1, 0))
    for n, cells in enumerate(zip(*labels, strict=True)):
        columns.add("treatment" if n < treatments else "culture", list(cells))
    for _ in range(rng.choice((0, 1, 1, 3))):
        columns.add("unused", _unused_cells(rng, len(labels)))
    columns = _shuffled(rng, columns)
    headings = _headings(rng, columns.roles, times, false_headings)
    has_header = "no header" not in traits and any(headings)
    title = rng.choice(TITLES) * ("title" in traits and has_header)
    rows = [*title, *[headings] * has_header, *map(list, zip(*columns.cells, strict=True))]
    suffix = rng.choice(("csv",) * 6 + ("xlsx", "ods"))
    savers = {"xlsx": as_xlsx, "ods": as_ods}
    file = savers[suffix]({"Sheet1": rows}) if suffix in savers else as_text(rows, rng)
    header_row = {"header_row": str(len(title) + 1) if has_header else "none"}
    unused = [f"#{i + 1}=ignore" for i, role in enumerate(columns.roles) if role == "unused"]
    truth = [
        (
            " ".join(map(str, labels[:treatments])),
            [round(time * WEEKS_IN.get(unit, 1), 6) for time in times],
            [_by_role(roles, tallies[labels, time]) for time in times],
        )
        for labels in cultures
    ]
    description = header_row | _description(columns, unit, traits)
    return DescribedCase(file, rows, traits | {suffix}, description, ",".join(unused), truth)
