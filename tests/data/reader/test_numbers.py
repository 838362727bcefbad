"""Numbers as other keyboards type them."""

from tribolium_lab.data.reader import Record, read_census


def test_a_full_width_number_may_have_a_decimal_mark():
    file = "week,adults,allele frequency\n0,１２,０．１５\n2,14,０，２５".encode()
    (culture,) = read_census(file, Record()).cultures
    assert (culture.counts[:, 2].tolist(), culture.u.tolist()) == ([12, 14], [0.15, 0.25])
