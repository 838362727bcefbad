"""The choices by which the owner of a file describes it: menus, flags and keywords alike."""

from ...model.core.options import Choice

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
        "hours": "Hours",
        "censuses": "Censuses, two weeks apart",
        "generations": "Generations",
        "months": "Months",
        "calendar": "Calendar weeks, restarting each year",
        "dmy": "Dates, day or year first",
        "mdy": "Dates, month first",
        "swapped": "Dates whose day and month a spreadsheet swapped",
    },
)
DATE_ORDERS = ("dmy", "mdy")
DATE_UNITS = (*DATE_ORDERS, "swapped")
UNIT_WEEKS = Choice(
    "unit_weeks",
    "Length of a generation or month",
    {"unknown": "Not known", "1": "One week", "2": "A fortnight"}
    | {str(weeks): f"{weeks} weeks" for weeks in range(3, 9)},
)
SIMILAR_LABELS = Choice(
    "similar_labels",
    "Labels that are nearly alike",
    {"join": "One label, mistyped", "apart": "Different labels"},
)
ODD_COUNTS = Choice(
    "odd_counts",
    "Codes such as 9999 or −1",
    {"missing": "A missing count", "count": "A real count"},
)
LARGE_LARVAE = Choice(
    "large_larvae",
    "Large larvae",
    {"pupae": "With the pupae, as in the model", "larvae": "With the larvae", "ignore": "Left out"},
)
REPEATS = Choice(
    "repeats",
    "Two rows for one census",
    {
        "phases": "Before and after a perturbation",
        "mean": "Counts of the same beetles, to be averaged",
        "first": "Keep the first",
        "last": "Keep the last",
        "sum": "Parts of one count, to be added",
        "cultures": "Different cultures, in the order of the file",
        "mistyped": "A mistyped label: the row fills a gap in another culture",
    },
)
FORMULAS = Choice(
    "formulas",
    "Formulas with no computed value",
    {"missing": "A missing count", "stored": "As the workbook stores them"},
)
ODD_INTERVENTIONS = Choice(
    "odd_interventions",
    "Interventions that cannot be read",
    {"skip": "Left out, and the others acted on", "refuse": "An error, to be corrected first"},
)
SUMMARIES = Choice(
    "summaries",
    "Rows such as Mean or Total",
    {
        "named": "Left out if their names say so",
        "skip": "Left out, even if only their numbers suggest it",
        "keep": "Cultures",
    },
)
UNNAMED_COUNTS = Choice(
    "unnamed_counts",
    "Counts that name no stage",
    {"total": "All stages together", "larvae": "Larvae", "pupae": "Pupae", "adults": "Adults"},
)
ALL_SHEETS = "*"
"""The answer to `sheet` that reads all the sheets of one shape. No sheet can have this name."""
ROLES = {
    "time": "Time",
    "culture": "Culture",
    "treatment": "Treatment",
    "larvae": "Larvae",
    "pupae": "Pupae",
    "adults": "Adults",
    "total": "Total of all stages",
    "allele": "Allele frequency",
    "stage": "Stage (long layout)",
    "count": "Count (long layout)",
    "phase": "Before or after",
    "c_pa": "Imposed pupal cannibalism",
    "intervention": "Interventions",
}
COLUMN_ROLES = ROLES | {"status": "Sex, size, or live and dead", "ignore": "Not used"}
"""What the choice `roles` can make of a column, as in `#3=adults,#5=ignore`."""
COLUMN_CHOICES = {f"{role}_column": label for role, label in ROLES.items()}
"""The meaning of each choice that names a role's column."""
_FIXED = (
    ENCODING,
    DECIMAL,
    TIME_UNIT,
    SIMILAR_LABELS,
    ODD_COUNTS,
    LARGE_LARVAE,
    REPEATS,
    FORMULAS,
    ODD_INTERVENTIONS,
    SUMMARIES,
    UNNAMED_COUNTS,
)
CHOICES = {
    "sheet": f"The workbook's sheet, by name, or {ALL_SHEETS} for all of one shape",
    "header_row": "Where the header is, counted from 1: a row, rows such as 2-3, or none",
    "times_across": "Columns whose headings are times, as in #4-#9; or none",
    **{c.name: f"{c.meaning}: {', '.join(c.labels)}" for c in _FIXED},
    UNIT_WEEKS.name: f"{UNIT_WEEKS.meaning}: a number of weeks, or unknown",
    "roles": f"Columns' roles, as in #3=adults,#5=ignore: {', '.join(COLUMN_ROLES)}",
    **{
        name: f"{label}: a heading, #3 for the third, #3+#4 or #3-#6 for several, or none"
        for name, label in COLUMN_CHOICES.items()
    },
}
