import csv

import pytest

from adaptsim.base.sheet import Hints, records, sheet_of_text


@pytest.mark.parametrize("users_limit", [10, 131_072])  # the second is Python's own
def test_a_cell_of_any_length_is_read_and_the_users_limit_for_csv_stays(users_limit):
    matrix = "[0, 1], " * 20_000 + "[1, 0]"
    before = csv.field_size_limit(users_limit)
    try:
        found = records(["s,topology", f'1,"{matrix}"', "2,ring"], ",", skipped=3)
        sheet = sheet_of_text(f"time;concentration;remark\n0;1;{matrix}\n1;2;\n2;3;\n", Hints())
        assert csv.field_size_limit() == users_limit
    finally:
        csv.field_size_limit(before)
    assert found == [(4, ["s", "topology"]), (5, ["1", matrix]), (6, ["2", "ring"])]
    assert sheet.names == ["time", "concentration", "remark"] and sheet.columns[2].cells[0] == matrix
