from fractions import Fraction
from math import inf, nan, sqrt
from random import Random

import pytest

from clp_cli.base.numerals import (
    NumberTooLarge,
    format_number,
    from_double,
    parse_number,
    rounded_fraction,
)


@pytest.mark.parametrize(
    "text", ["0", "-7", "+7", "007", "0.1", ".5", "-.5", "5.", "1e3", "2.5E-3", "1" * 40, "-0.0"]
)
def test_decimals_are_exact(text):
    value = parse_number(text)
    assert value == Fraction(text)
    assert isinstance(value, int) == (Fraction(text).denominator == 1)


@pytest.mark.parametrize(
    "text", ["", ".", "-", "e5", "1e", "1e1.5", "--1", "1_0", "1.2.3", ".-5", "0x1", "\u00b2", " 1"]
)
def test_other_text_is_no_number(text):
    assert parse_number(text) is None


@pytest.mark.parametrize("text", ["1e999999999", "1e-999999999", "9" * 5000, "1e" + "9" * 5000])
def test_a_huge_number_is_refused(text):
    with pytest.raises(NumberTooLarge):
        parse_number(text)


def test_a_double_is_its_shortest_decimal():
    doubles = [0.1, 3.0, 1e22, -2.5e-7, inf, nan]
    assert list(map(from_double, doubles)) == [
        Fraction(1, 10),
        3,
        10**22,
        Fraction(-1, 4 * 10**6),
        inf,
        None,
    ]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("0.3333333333", Fraction(1, 3)),
        ("-0.66666667", Fraction(-2, 3)),
        ("0.30000000000000004", Fraction(3, 10)),
        ("2.9999999999999996", 3),
        ("1.000000000000000056e-01", Fraction(1, 10)),
        ("0.001001001", Fraction(1, 999)),
        ("0.3333333", None),
        ("0.66666666", None),
        ("0.000999000999", None),
        ("0.00390625", None),
        ("1.000000001", None),
        ("1.0000000000000000001", None),
        ("1e-17", None),
        (repr(sqrt(2)), None),
    ],
)
def test_only_a_rounding_is_taken_for_its_fraction(text, meant):
    assert rounded_fraction(parse_number(text)) == meant


def test_every_simple_fraction_is_recovered_from_its_double():
    random = Random(1)
    for _ in range(2000):
        meant = Fraction(random.randint(-(10**5), 10**5), random.randint(1, 1000))
        written = from_double(float(meant))
        assert (rounded_fraction(written) or written) == meant


def test_formatting_is_exact_wherever_a_decimal_can_be():
    random = Random(2)
    for _ in range(500):
        value = Fraction(random.randint(-(10**30), 10**30), 10 ** random.randint(0, 40))
        assert Fraction(format_number(value)) == value
    assert format_number(Fraction(-1, 3)) == "-0.33333333333333333"
    assert format_number(4.0) == "4"
