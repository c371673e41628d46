"""The one reader of tables, however a laboratory, a spreadsheet or a program made them.

Every source becomes a `Sheet` of columns, whose cells are still text. `opening` tells the kinds of file
apart; `workbook` and `from_arrays` take those that are no text, and `from_text` the rest. For that, `layout`
finds the delimiter and the first row, `splitting` parts lines into cells, `asides` sets comments and footers
aside, `along_rows` turns a table that lies on its side, and `header` finds the names and units.
Last, `numerals` and `decimal_mark` turn cells into numbers, and `moments` clock times into seconds.
"""

from adaptsim.base.sheet.asides import counted
from adaptsim.base.sheet.column import Column
from adaptsim.base.sheet.from_arrays import Frame, column_of, is_frame, sheet_of_frame
from adaptsim.base.sheet.from_text import sheet_of_text
from adaptsim.base.sheet.header import CLOCK_FORMAT, is_concentration, is_row_of_units, unit_of_time
from adaptsim.base.sheet.hints import Hints
from adaptsim.base.sheet.moments import DAY, Times
from adaptsim.base.sheet.numerals import BLANKS, has_decimal_commas, is_number, number_text, numbers
from adaptsim.base.sheet.opening import open_sheet
from adaptsim.base.sheet.sheet import Sheet
from adaptsim.base.sheet.splitting import Record, records, without_stray_quotes

__all__ = [
    "BLANKS",
    "CLOCK_FORMAT",
    "DAY",
    "Column",
    "Frame",
    "Hints",
    "Record",
    "Sheet",
    "Times",
    "column_of",
    "counted",
    "has_decimal_commas",
    "is_concentration",
    "is_frame",
    "is_number",
    "is_row_of_units",
    "number_text",
    "numbers",
    "open_sheet",
    "records",
    "sheet_of_frame",
    "sheet_of_text",
    "unit_of_time",
    "without_stray_quotes",
]
