"""Which row is the header, and what each of its columns holds."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from openpyxl.utils import get_column_letter

from ...model.options import Choice, quoted
from .record import ROLES, Record, listed, refusal
from .sheets import Row

STAGES = ("larvae", "pupae", "adults")
UNITS = {
    "weeks": "week weeks wk wks woche wochen semana semanas semaine semaines",
    "days": "day days tag tage dia dias jour jours",
    "censuses": "census censuses step steps",
}
# For each role, groups of spellings, the surest first.
_SPELLINGS = {
    "time": (*UNITS.values(), "time t timepoint period zeit tiempo temps", "date datum fecha"),
    "culture": (
        "culture cultures kultur cultivo",
        "label code id",
        "vial jar bottle container population pop colony",
        "replicate replicates rep repl replica replication",
        "trial block line run",
    ),
    "treatment": ("treatment trt treat behandlung tratamiento", "group condition", "strain flour diet"),
    "larvae": ("larvae larva larvas larval larven larves feedinglarvae", "l lt"),
    "pupae": ("pupae pupa pupas pupal puppen nymphes", "p pt"),
    "adults": ("adults adult adultes adulte adultos imagines imago", "a at"),
    "allele": ("u allele allelefrequency allelefreq wildtypefrequency wildtypeallelefrequency "
               "wildfrequency frequencyallele cosfrequency cosfreq cosallelefrequency frequencycos",
               "frequency freq"),
    "stage": ("stage lifestage stadium variable",),
    "count": ("count counts number abundance value anzahl individuals beetles", "n total freq frequency"),
    "phase": ("phase beforeafter when perturbation",),
    "c_pa": ("cpa",),
    "total": (),
}  # fmt: skip
_FILLERS = {
    *("stage", "obs", "observed", "count", "counts", "number", "num", "no", "nr", "n", "of", "in"),
    *("total", "live", "alive", "living", "beetles", "individuals", "t", "time", "id", "name"),
    *("elapsed", "census", "percent"),
}
_RANKS = {
    role: {word: rank for rank, group in enumerate(groups) for word in group.split()}
    for role, groups in _SPELLINGS.items()
}


def words(heading: str) -> list[str]:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKD", heading[:100]))
    return re.findall(r"[^\W_]+", re.sub(r"[\u0300-\u036f]", "", parted).casefold())


@lru_cache(4096)
def _keys(heading: str) -> tuple[str, ...]:
    """The heading whole, and then without its idle words."""
    said = words(heading)
    return (
        "".join(said),
        "".join(word for word in said if word not in _FILLERS),
        *(
            # "Census no." and "time (t)" consist of idle words alone.
            [word for word in said if word in ("census", "time")][:1] * (set(said) <= _FILLERS)
        ),
    )


def rank(heading: str, role: str) -> int | None:
    """How surely a heading names a role: 0 is surest, and None is not at all."""
    return next((_RANKS[role][key] for key in _keys(heading) if key in _RANKS[role]), None)


def unit_of(heading: str) -> str:
    place = rank(heading, "time")
    return list(UNITS)[place] if place is not None and place < len(UNITS) else ""


def _candidates(headings: list[str], role: str) -> list[int]:
    ranked = ((rank(heading, role), i) for i, heading in enumerate(headings))
    return [i for _, i in sorted(pair for pair in ranked if pair[0] is not None)]


@dataclass(frozen=True)
class Header:
    number: int
    headings: list[str]
    usable: bool
    """Whether it names a time and a count."""
    score: tuple[int, int]


def find_header(head: list[Row]) -> Header:
    """The row that names the most; failing that, the widest with no number in it."""
    best = Header(0, [], False, (0, 0))
    for number, cells in head:
        named = {role for role in ROLES if _candidates(cells, role)}
        counts = bool(named & set(STAGES)) or {"stage", "count"} <= named
        labels = sum(bool(cell) and not re.fullmatch(r"[-+\d.,]+", cell) for cell in cells)
        header = Header(
            number, cells, counts and "time" in named, (len(named) * (labels > 1), labels)
        )
        if header.usable and best.usable:
            # A later table on the same sheet must not hide the first.
            break
        if (header.usable, header.score) > (best.usable, best.score):
            best = header
    return best


def _chosen_column(headings: list[str], name: str, text: str) -> list[int]:
    if text == "none":
        return []
    if name.removesuffix("_column") in STAGES and re.fullmatch(r"#\d+(\+#\d+)+", text):
        return [i for part in text.split("+") for i in _chosen_column(headings, name, part)]
    found = [
        i for i, h in enumerate(headings) if f"#{i + 1}" == text or h.casefold() == text.casefold()
    ]
    if len(found) != 1:
        raise refusal(f"There is no single column called {quoted(text)}.", name)
    return found


def _mentioning(headings: list[str], role: str) -> list[int]:
    """Columns such as "small larvae" or "adult males", which may hold part of a stage."""
    return [
        i for i, h in enumerate(headings) if any(_RANKS[role].get(word) == 0 for word in words(h))
    ]


def _sums(headings: list[str], role: str, used: list[int]) -> dict[str, str]:
    """In the LPA model, large larvae have stopped feeding and count with the pupae."""
    own = [i for i in _mentioning(headings, role) if "dead" not in words(headings[i])]
    large = [i for i in _mentioning(headings, "larvae") if "large" in words(headings[i])]
    groups = (own, used, large + own if role == "pupae" else [])
    return {_numbered(g): " + ".join(headings[i][:25] for i in g) for g in groups if len(g) > 1}


def _numbered(columns: list[int]) -> str:
    return "+".join(f"#{i + 1}" for i in columns) or "none"


def _doubt(headings: list[str], found: dict[str, list[int]], role: str) -> str:
    """Why the best candidate for a role cannot be trusted, if it cannot."""
    own, label = found[role], ROLES[role].lower()
    if len(own) > 1 and rank(headings[own[0]], role) == rank(headings[own[1]], role):
        both = " and ".join(f"{get_column_letter(i + 1)} ({quoted(headings[i])})" for i in own[:2])
        return f"Columns {both} could each hold the {label}. Choose one."
    if role not in STAGES or (found["stage"] and found["count"]):
        return ""
    spelt_out = any(rank(headings[found[s][0]], s) == 0 for s in STAGES if found[s])
    if own and rank(headings[own[0]], role) and spelt_out:
        return (
            f"Other stages are spelt out, so {quoted(headings[own[0]])} may not be the {label}. "
            "Choose their column, or none."
        )
    taken = {i for columns in found.values() for i in columns[:1]}
    near = [quoted(headings[i]) for i in _mentioning(headings, role) if i not in taken]
    others = ", their sum, or none?" if len(near) > 1 else ", or none?"
    return f"Which column holds the {label}: {listed(near)}{others}" if near and not own else ""


def assign_columns(header: Header, record: Record) -> dict[str, list[int]]:
    """For each role its columns, the best first. A stage is the sum of its own."""
    headings = header.headings
    chosen = {
        role: _chosen_column(headings, f"{role}_column", text)
        for role in ROLES
        if (text := record.choices.get(f"{role}_column"))
    }
    taken = {i for columns in chosen.values() for i in columns}
    found = {role: [i for i in _candidates(headings, role) if i not in taken] for role in ROLES}
    found |= chosen
    wide = any(found[stage] for stage in STAGES) and not chosen.get("stage")
    for role in ("stage", "count") if wide else (*STAGES, "allele") if found["stage"] else ():
        found[role] = [i for i in found[role] if role == "allele" and i not in found["count"][:1]]
    labels = {f"#{i + 1}": f"{get_column_letter(i + 1)}: {h[:40]}" for i, h in enumerate(headings)}
    for role, columns in found.items():
        own = columns if role in chosen else columns[:1]
        sums = _sums(headings, role, own) if role in STAGES else {}
        record.offer(
            Choice(f"{role}_column", ROLES[role], {"none": "none"} | labels | sums), _numbered(own)
        )
    seen = f"The headings found (row {header.number}) are {listed([quoted(h) for h in headings if h], 10)}."
    if not found["time"]:
        raise refusal(f"No column is headed week, day, census or time. {seen}", "time_column")
    for role in ("time", *STAGES, "allele", "stage", "count"):
        if role not in chosen and (doubt := _doubt(headings, found, role)):
            record.offer(record.offers[f"{role}_column"], "")
            raise refusal(doubt, f"{role}_column")
    if not wide and not (found["stage"] and found["count"]):
        problem = f"No column is headed larvae, pupae or adults, nor stage and count. {seen}"
        raise refusal(problem, "adults_column")
    found |= {role: found[role][:1] for role in STAGES if role not in chosen}
    used = [i for role, own in found.items() for i in (own if role in STAGES else own[:1])]
    parts = (i for role in STAGES if role in chosen for i in _mentioning(headings, role))
    if left_out := [quoted(headings[i]) for i in parts if i not in used]:
        record.cautions.append(f"Not counted in any stage: {listed(left_out)}.")
    if twice := [i for i in used if used.count(i) > 1]:
        raise refusal(f"The column {quoted(headings[twice[0]])} cannot hold two things.")
    return found
