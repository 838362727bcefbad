"""A parameter as a reader meets it: in words and symbols, never by its name in links."""

import re

from ...model.options import Parameter

_LEVEL, _LOWERED = "0123456789aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"
_SUBSCRIPTS = str.maketrans(_LEVEL, _LOWERED)
# A genotype's rate has the genotype after its symbol: "μ_a (+/+)".
_SYMBOL = re.compile(r"(.*?)(?: \((.+)\))?")


def _parts(parameter: Parameter) -> tuple[str, str]:
    """The words, and the symbol if it is more than a word."""
    found = _SYMBOL.fullmatch(parameter.symbol)
    assert found
    symbol, genotype = found.groups()
    words = f"{parameter.meaning} of {genotype}" if genotype else parameter.meaning
    return words, "" if symbol.isalpha() and len(symbol) > 2 else symbol


def words_for(parameter: Parameter) -> str:
    """Without the symbol: "Adult deaths of +/+"."""
    return _parts(parameter)[0]


def plain_symbol(parameter: Parameter) -> str:
    """As plain text: "μₐ". Empty if Unicode lacks its subscript, as it does for capitals."""
    letter, _, below = _parts(parameter)[1].partition("_")
    return letter + below.translate(_SUBSCRIPTS) if set(below) <= set(_LEVEL) else ""


def in_words(parameter: Parameter) -> str:
    """As plain text, for prose, menus and alt text: "Adult deaths of +/+ (μₐ)"."""
    words, symbol = words_for(parameter), plain_symbol(parameter)
    return f"{words} ({symbol})" if symbol else words


def named(parameter: Parameter) -> str:
    """Quoted, for the middle of a sentence, since some meanings are sentences themselves."""
    words, symbol = f"“{words_for(parameter)}”", plain_symbol(parameter)
    return f"{words} ({symbol})" if symbol else words


def in_markup(parameter: Parameter) -> str:
    """With a real subscript, for Plotly's axes and ticks."""
    words, symbol = _parts(parameter)
    marked = re.sub(r"_(.+)", r"<sub>\1</sub>", symbol)
    return f"{words} ({marked})" if symbol else words


def mid_sentence(words: str) -> str:
    """Only the first letter is lowered, so that symbols keep their case."""
    return words[:1].lower() + words[1:]


def listed(things: list[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(things[:-1]), *things[-1:]]))


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"
