"""What a user may say of a table, to overrule a guess of ours."""

from dataclasses import dataclass

from adaptsim.base.checks import check_type
from adaptsim.base.setting import Choice

ALONG = Choice(("columns", "rows"))
DECIMAL_MARKS = Choice(("point", "comma"))
TIME_FORMATS = Choice(("mm:ss", "hh:mm", "hhmmss", "day-first", "month-first"))

_NAME_OF_MARK = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Hints:
    """None leaves a question to our guess.

    Attributes:
        along: whether each quantity runs along one of the "columns" or one of the "rows".
        decimal_mark: "point" or "comma". The other one then marks thousands.
        time_format: what 12:30 or 140230 means, or which comes first in the date 01/02/2024.
        worksheet: the name, or the number from 1, of a sheet in a workbook.
    """

    along: str | None = None
    decimal_mark: str | None = None
    time_format: str | None = None
    worksheet: str | int | None = None

    @classmethod
    def checked(
        cls, along: str | None, decimal_mark: str | None, time_format: str | None, worksheet: str | int | None
    ) -> "Hints":
        if isinstance(decimal_mark, str):
            decimal_mark = _NAME_OF_MARK.get(decimal_mark, decimal_mark)
        check_type("worksheet", worksheet, str | int | None, "'Sheet2', or 2")
        return cls(
            _checked("along", along, ALONG),
            _checked("decimal_mark", decimal_mark, DECIMAL_MARKS),
            _checked("time_format", time_format, TIME_FORMATS),
            worksheet,
        )


def _checked(name: str, given: str | None, choice: Choice) -> str | None:
    return None if given is None else choice.check(name, given)
