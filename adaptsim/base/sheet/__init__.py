"""The one reader of tables, however a laboratory or a spreadsheet wrote them.

`layout` finds the delimiter and the first row, `splitting` parts lines into cells, `header` finds the
names and units, and `numerals` turns cells into numbers. `Sheet` takes these steps in turn.
"""

from adaptsim.base.sheet.header import is_row_of_units
from adaptsim.base.sheet.numerals import BLANKS, has_decimal_commas, is_number, number_text, numbers
from adaptsim.base.sheet.sheet import Column, Sheet
from adaptsim.base.sheet.splitting import Record, records

__all__ = [
    "BLANKS",
    "Column",
    "Record",
    "Sheet",
    "has_decimal_commas",
    "is_number",
    "is_row_of_units",
    "number_text",
    "numbers",
    "records",
]
