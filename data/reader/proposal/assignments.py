"""The roles that the owner has given to columns, and the offers by which to give them."""

import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field, replace

from ....model.core.options import Choice, quoted
from ..choices import COLUMN_CHOICES, COLUMN_ROLES, ROLES
from ..description import Block
from ..record import Record
from ..sheets import letter, refusal

_NUMBERED = re.compile(r"#([0-9]{1,4})(?:\s*-\s*#?([0-9]{1,4}))?")
_JOINT = re.compile("[+,]")
_LONGEST_PLAIN_RUN = 3


@dataclass(frozen=True)
class Assignments:
    roles: dict[int, str] = field(default_factory=dict)
    closed: frozenset[str] = frozenset()
    """Roles for which the owner has named every column, or none."""
    cultures: tuple[int, ...] = ()
    """A treatment's column may be part of each culture's name too."""
    times_across: tuple[int, ...] | None = None

    def moved(self, first: Block, block: Block) -> "Assignments":
        """They name the first table's columns, and hold for the same headings in the others."""

        def counterpart(i: int) -> int:
            heading = first.headings.get(i)
            if heading is None or block.headings.get(i) == heading:
                return i
            return next((j for j, other in block.headings.items() if other == heading), -1)

        roles = {
            j: role for i, role in self.roles.items() if (j := counterpart(i)) in block.headings
        }
        # Another table may have other times in the same columns.
        across = self.times_across and tuple(i for i in self.times_across if i in block.headings)
        return replace(self, roles=roles, times_across=across)


def _span(text: str, width: int) -> list[int]:
    """The columns of `#3` or `#3-#6`, if the sheet has them."""
    if not (span := _NUMBERED.fullmatch(text)):
        return []
    first, last = int(span[1]), int(span[2] or span[1])
    return list(range(first - 1, last)) if 0 < first <= last <= width else []


def numbered_by_owner(record: Record, width: int) -> set[int]:
    """All the columns that are given a role by number, which needs no headings."""
    texts = [record.choices.get(name) or "" for name in (*COLUMN_CHOICES, "times_across")]
    parts = _JOINT.split("+".join(texts))
    return {i for part in parts for i in _span(part.strip(), width)}


def _columns(block: Block, name: str, text: str) -> list[int]:
    """Of a heading, `#3`, `#3-#6`, or any of those joined by + or commas.

    A heading may itself hold a + or a comma, so the longest that matches is taken.
    """
    headed: dict[str, list[int]] = defaultdict(list)
    for i, heading in block.headings.items():
        headed[heading.casefold()] += [i] if heading else []
    most_joints = max((len(_JOINT.findall(heading)) for heading in headed), default=0)
    ends = [joint.start() for joint in _JOINT.finditer(text)] + [len(text)]
    start, columns = 0, list[int]()
    while start <= len(text):
        near = ends[(first := bisect_left(ends, start)) : first + most_joints + 1]
        end = next(
            (at for at in reversed(near) if text[start:at].strip().casefold() in headed), near[0]
        )
        part, start = text[start:end].strip(), end + 1
        if part == "none":
            continue
        if (
            not (span := _span(part, block.sheet.width))
            and len(headed.get(part.casefold(), ())) != 1
        ):
            raise refusal(f"There is no single column called {quoted(part)}.", name)
        columns += span or headed[part.casefold()]
    return list(dict.fromkeys(columns))


def _listed_roles(block: Block, text: str) -> dict[int, str]:
    roles: dict[int, str] = {}
    for item in filter(None, map(str.strip, text.split(","))):
        column, _, role = map(str.strip, item.rpartition("="))
        if role not in COLUMN_ROLES:
            known = ", ".join(COLUMN_ROLES)
            problem = (
                f"roles takes items such as #3=adults, with one of {known}; not {quoted(item)}."
            )
            raise refusal(problem, "roles")
        roles |= dict.fromkeys(_columns(block, "roles", column), role)
    return roles


def assignments_of(block: Block, record: Record) -> Assignments:
    roles, named = dict[int, str](), dict[str, list[int]]()
    for role in ROLES:
        if not (text := record.choices.get(name := f"{role}_column")):
            continue
        record.offer(column_choice(block, role), "")
        named[role] = _columns(block, name, text)
        for i in named[role]:
            if i in roles and (roles[i], role) != ("culture", "treatment"):
                heading = quoted(block.headings.get(i) or f"#{i + 1}")
                raise refusal(f"The column {heading} cannot hold two things.", name)
            roles[i] = role
    roles |= _listed_roles(block, record.choices.get("roles", ""))
    cultures = {i for i, role in roles.items() if role == "culture"}
    cultures |= {i for i in named.get("culture", ()) if roles[i] == "treatment"}
    across = record.choices.get("times_across")
    times_across = tuple(_columns(block, "times_across", across)) if across else None
    return Assignments(roles, frozenset(named), tuple(sorted(cultures)), times_across)


def numbered(columns: list[int]) -> str:
    """As `_columns` reads it."""
    if len(columns) > _LONGEST_PLAIN_RUN and columns == list(range(columns[0], columns[-1] + 1)):
        return f"#{columns[0] + 1}-#{columns[-1] + 1}"
    return "+".join(f"#{i + 1}" for i in columns) or "none"


def column_labels(block: Block, *sums: list[int]) -> dict[str, str]:
    headings = block.headings
    labels = {
        f"#{i + 1}": f"{letter(i)}: {heading[:40]}" if heading else letter(i)
        for i, heading in headings.items()
    }
    for columns in sums:
        if len(columns) > 1:
            names = " + ".join((headings.get(i) or letter(i))[:25] for i in columns[:4])
            labels[numbered(columns)] = names + " …" * (len(columns) > 4)
    return {"none": "none"} | labels


def column_choice(block: Block, role: str, *sums: list[int]) -> Choice:
    return Choice(f"{role}_column", ROLES[role], column_labels(block, *sums))
