"""From a file's bytes to a census, through the three stages."""

import re
from dataclasses import replace

from ...model.core.options import InputError
from ..census import Census
from .description import Description
from .files.opening import sheets_of
from .proposal.proposing import propose
from .proposal.sheet_choice import first_sheet_alone
from .record import Record, Support
from .sheets import CellError, Sheet
from .values.census import census_of

_SIMULATED = re.compile(r"(?<![a-z])(?<!no[tn].)simulated", re.IGNORECASE)


def _says_simulated(name: str, description: Description) -> bool:
    """In the file's name, or above the counts of any sheet."""
    tops = {id(t.block.sheet): t.block for t in reversed(description.tables)}.values()
    titles = (
        cell
        for block in tops
        for cell in block.sheet.cells[: max(block.parts[0][0].start - 1, not block.header)].flat
    )
    return bool(_SIMULATED.search(" ".join([name, *titles])))


def _read(sheets: list[Sheet], record: Record) -> tuple[Description, Census]:
    description, observations = propose(sheets, record)
    return description, census_of(observations, description, record)


def _read_or_narrow(sheets: list[Sheet], record: Record) -> tuple[Description, Census]:
    """A sheet that only a guess of ours brought in does not bar the rest of the file."""
    narrower = record.branch()
    try:
        return _read(sheets, record)
    except CellError as error:
        if not (guess := first_sheet_alone(error, record)):
            raise
        narrower.choices = {**record.choices, "sheet": guess.value}
        try:
            description, census = _read(sheets, narrower)
        except InputError:
            raise error from None
        narrower.choices, narrower.guesses["sheet"] = record.choices, guess
        narrower.marks.point(error.place, str(error))
        vars(record).update(vars(narrower))
        return description, census


def read_census(data: bytes, record: Record, name: str = "") -> Census:
    """Raises InputError, with all its open questions, rather than guess at what could change a number."""
    try:
        description, census = _read_or_narrow(sheets_of(data, record), record)
    except InputError as error:
        # Under a guess that is still open, a fault is most likely the guess's.
        if not record.questions(Support.OPEN):
            if isinstance(error, CellError):
                record.marks.point(error.place, str(error))
            raise
    else:
        census = replace(census, simulated=_says_simulated(name, description))
        if not record.questions(Support.OPEN):
            return census
        record.draft = census
    finally:
        record.close()
    raise InputError(record.questions(Support.OPEN))
