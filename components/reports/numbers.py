"""Numbers as a reader should see them."""

import math


def shown(cell: str | float | None, digits: int = 4) -> str:
    """A number to so many significant digits, without an exponent at everyday sizes."""
    if isinstance(cell, str):
        return cell
    if cell is None or not math.isfinite(cell):
        return "–"
    text = f"{cell:,.0f}" if 10**digits - 1 <= abs(cell) < 1e9 else f"{cell + 0.0:.{digits}g}"
    return text.replace("-", "−")
