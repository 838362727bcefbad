"""Prints what a release kept in a browser for some made-up censuses, by running that release's code.

    git archive 02452a8 ':!tests' | tar -x -C ../old
    kept=tests/components/pages/your_data/released
    PYTHONPATH=../old:. python $kept/make.py 02452a8 > $kept/02452a8.json

Each entry is as IndexedDB held it, but for the file's bytes, which are in base64.
"""

import json
import sys
from base64 import b64encode

import orjson

from tests.data.reader.layouts_files import as_xlsx


def jars(adults: int) -> list[list[object]]:
    rows = [[jar, week, adults + week + ord(jar) % 2] for jar in "ab" for week in (0, 2, 4)]
    return [["jar", "week", "adults"], *rows]


SEASONS = as_xlsx({"spring": jars(10), "autumn": jars(50)})
FITTED = "vial,treatment,week,L,P,A\n" + "".join(
    f"{vial},{diet},{2 * i},{90 + 37 * (i + j) % 61},{50 + 29 * (i + j) % 43},{80 + 7 * i + j}\n"
    for j, (vial, diet) in enumerate([("a", "rye"), ("b", "oat")])
    for i in range(7)
)
BOTH = {
    "fitted.csv": (FITTED, {}),
    "chosen-columns.csv": (
        "pot,when,x,y,m,f\n1,0,5,6,7,8\n1,14,9,3,2,4\n2,0,6,1,8,8\n2,14,7,,3,5\n",
        {"culture_column": "#1", "time_column": "#2", "time_unit": "days"}
        | {"larvae_column": "#3", "pupae_column": "#4", "adults_column": "#5+#6"},
    ),
    "dates.csv": (
        "jar;date;Adulte;u\nKöln;01.02.2021;1.200;0,5\nKöln;01.03.2021;1.310;0,25\n".encode(
            "cp1252"
        ),
        {"encoding": "cp1252", "decimal": "comma", "time_unit": "dmy"},
    ),
    "second-sheet.xlsx": (SEASONS, {"sheet": "autumn"}),
    "simulated-phases.csv": (
        "jar,week,phase,A,cpa\na,0,,5,\na,2,before,9,\na,2,after,4,\nb,0,,5,0.5\nb,2,,7,0.5\n",
        {},
    ),
    "long.tsv": (
        "week\tstage\tcount\n0\tlarvae\t5\n0\tadults\t7\n2\tlarvae\tNA\n2\tadults\t8\n",
        {},
    ),
}
EVENTS = (
    "jar,day,L,P,A,intervention\na,0,5,6,7,\na,14,8,9,10,adults:add:100; mu_a:set:0.5\n"
    "a,21,,,,larvae:times:0.5\na,28,4,3,90,\n=b,0,1,2,3,c_pa:set:0.25\n=b,14,2,3,4,\n"
)
SINCE_02452A8 = {
    "events.csv": (EVENTS, {}),
    "totals.csv": (
        "line,generation,size,mass\nx,1,20,1.5\nx,2,9999,1.7\nx,3,41,1.6\n",
        {"roles": "#1=culture,#3=total,#4=ignore", "odd_counts": "missing"},
    ),
    "months.csv": ("month,adults\n1,5\n2,8\n3,9\n", {"unit_weeks": "4"}),
    "large-larvae.csv": (
        "week,small larvae,large larvae,pupae\n0,1,20,300\n0,2,10,100\n2,2,30,400\n",
        {"large_larvae": "larvae", "repeats": "sum"},
    ),
    "across.csv": (
        "jar,0,2,4\na,5,6,7\nb,7,8,11\nMean,6,7,9\n",
        {"unnamed_counts": "adults", "time_unit": "weeks", "summaries": "skip"},
    ),
    "all-sheets.xlsx": (SEASONS, {"sheet": "*"}),
}
DESIGN = {"bottles": "2", "duration": "4", "events": "2:A:add:10"}


def as_bytes(file: str | bytes) -> bytes:
    return file.encode() if isinstance(file, str) else file


def filled_in(blank: bytes) -> bytes:
    rows = blank.split(b"\n")
    return b"\n".join(row.replace(b",,,,", b",%d,8,9," % i, 1) for i, row in enumerate(rows))


def release_c88dc02():
    from tribolium_lab.components.web.censuses import understood

    def reading(file, name, choices):
        return orjson.loads(b"".join(understood(file, choices | {"name": name})))

    return reading, BOTH


def release_02452a8():
    from tribolium_lab.components.pages.design.sheets import sheet
    from tribolium_lab.components.pages.your_data.reading.understanding import tidy_file, understood

    def reading(file, name, choices):
        return orjson.loads(orjson.dumps(understood(file, name, choices)))

    files = BOTH | SINCE_02452A8
    for name in ("events.csv", "totals.csv", "simulated-phases.csv"):
        file, choices = files[name]
        files[f"tidy-{name}"] = tidy_file(reading(as_bytes(file), name, choices)["census"]), {}
    files["design-simulated-census.csv"] = sheet(DESIGN, True), {}
    files["design-filled-in.csv"] = filled_in(sheet(DESIGN, False)), {}
    return reading, files


if __name__ == "__main__":
    reading, files = {"c88dc02": release_c88dc02, "02452a8": release_02452a8}[sys.argv[1]]()
    entries = (
        {
            "source": {
                "name": name,
                "file": b64encode(as_bytes(file)).decode(),
                "choices": choices,
            },
            "reading": reading(as_bytes(file), name, choices),
        }
        for name, (file, choices) in files.items()
    )
    print("[", ",\n".join(json.dumps(e, separators=(",", ":")) for e in entries), "]", sep="\n")
