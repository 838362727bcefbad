import os
import platform
import sys
from importlib import import_module

from .measure import missed

PARTS = (
    "slider",
    "design",
    "drag",
    "sweeps",
    "maps",
    "reading",
    "fits",
    "coverage",
    "one_count",
    "load",
    "visit",
)

os.environ["OPENBLAS_NUM_THREADS"] = "1"
chosen = sys.argv[1:] or PARTS
if unknown := set(chosen) - set(PARTS):
    sys.exit(f"No benchmark is called {', '.join(unknown)}. There are: {', '.join(PARTS)}.")
print(f"Python {platform.python_version()}, {os.cpu_count()} cores, {platform.machine()}")
print("Repeated measures show their median, with the quartiles in brackets.")
for name in chosen:
    part = import_module(f"benchmarks.{name}")
    print(f"\n{part.__doc__}", flush=True)
    part.run()
print(f"\nMissed: {'; '.join(missed)}" if missed else "\nEvery target was met.")
sys.exit(bool(missed))
