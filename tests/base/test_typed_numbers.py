import pytest

import adaptsim as ad
from adaptsim.base.typed_numbers import typed_number

MEANINGS = {
    0.5: [
        "0.5",
        ".5",
        "0,5",
        "1/2",
        "1 / 2",
        "½",
        "50%",
        "50 per cent",
        "0.5 per s",
        "0.5/s",
        "0.5 1/s",
        "= 0.5",
    ],
    0.003: ["0.3%", "3E-3", "3e\u22123", "3x10^-3", "3 × 10⁻³", "3*10**-3", "3 x 10^(-3)", "3·10-3", "0,003"],
    0.11: ["0.11 kT", "0.11kT", "0.11 k_B T / s", "0.11 s^-1", "0.11 +/- 0.02", "0.11±0.02 (a.u.)", "~0.11"],
    -0.25: ["\u22120.25", "- 0.25", "-1/4", "\u20130,25", "-25 %"],
    1000: ["1000", "1 000", "1'000", "10^3", "1e3 µM", "1,000.0", "1.000,0", "1000."],
    0.36787944: ["1/e", "1 / e"],
    2: ["2x", "2 times", "2.000"],
}
UNCLEAR = ["", "abc", "1,250", "1 1/2", "1½", "1/0", "5k", "2 pi", "3e", "1-2", "0.5 or 0.6", "3x10", "1.2.3"]
UNCLEAR += [
    "1/e s",
    "1/2pi",
    "1e999",
    "nan",
    "inf",
    "2^3",
    "5 5",
    "1/2/3",
    "3 million",
    "1,5,7",
    "0.5 +",
    "--1",
]


@pytest.mark.parametrize("value", MEANINGS)
def test_a_number_is_read_as_it_was_meant(value):
    assert {text: typed_number(text).value for text in MEANINGS[value]} == pytest.approx(
        dict.fromkeys(MEANINGS[value], value)
    )


@pytest.mark.parametrize("text", UNCLEAR)
def test_what_is_not_clear_is_refused_and_not_half_read(text):
    with pytest.raises(ad.InputError):
        typed_number(text)


def test_only_what_had_to_be_worked_out_needs_to_be_shown():
    assert [typed_number(text).is_plain for text in ("-3e-3", "0,5", "1/2", "2 s")] == [True] + 3 * [False]
