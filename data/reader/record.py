"""What the reader has decided about a file, and the choices by which a user overrules it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ...model.options import Choice, InputError, Query

ENCODING = Choice(
    "encoding",
    "Text encoding",
    {
        "utf-8": "UTF-8",
        "utf-16-le": "UTF-16",
        "utf-16-be": "UTF-16, big-endian",
        "utf-32": "UTF-32",
        "cp1252": "Western European (Windows)",
        "mac-roman": "Western European (Mac)",
        "cp850": "Western European (DOS)",
        "cp1250": "Central European",
        "cp1251": "Cyrillic",
        "cp1253": "Greek",
        "cp1254": "Turkish",
        "cp932": "Japanese",
        "gb18030": "Chinese",
        "cp949": "Korean",
    },
)
DECIMAL = Choice("decimal", "Decimal mark", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"})
TIME_UNIT = Choice(
    "time_unit",
    "Time unit",
    {
        "weeks": "Weeks",
        "days": "Days",
        "censuses": "Censuses, two weeks apart",
        "dmy": "Dates, day first",
        "mdy": "Dates, month first",
    },
)
ROLES = {
    "time": "Time",
    "culture": "Culture",
    "treatment": "Treatment",
    "larvae": "Larvae",
    "pupae": "Pupae",
    "adults": "Adults",
    "allele": "Allele frequency",
    "stage": "Stage (long layout)",
    "count": "Count (long layout)",
    "phase": "Before or after",
    "c_pa": "Imposed c_pa",
}
CHOICES = {
    "sheet": "The workbook's sheet, by name",
    **{c.name: f"{c.meaning}: {', '.join(c.labels)}" for c in (ENCODING, DECIMAL, TIME_UNIT)},
    **{
        f"{k}_column": f"{label}: a heading, #3 for the third, #3+#4 for a stage, or none"
        for k, label in ROLES.items()
    },
}


def refusal(message: str, choice: str = "census") -> InputError:
    """`choice` names the one that would settle the matter, if any would."""
    return InputError({choice: message})


def listed(items: Sequence[object], most: int = 6) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def rows_named(numbers: Sequence[int]) -> str:
    return f"row{'s' * (len(numbers) > 1)} {listed(numbers)}"


@dataclass
class Record:
    """Filled in as the reading goes, so that it can be shown after a refusal too."""

    choices: Query = field(default_factory=dict)
    offers: dict[str, Choice] = field(default_factory=dict)
    """Each has what was used as its `initial`, which is empty for an open question."""
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    """Assumptions and oddities that could change the result."""

    def chosen(self, choice: Choice) -> str:
        text = self.choices.get(choice.name)
        return choice.read(text) if text else ""

    def offer(self, choice: Choice, used: str) -> None:
        self.offers[choice.name] = replace(choice, initial=used)
