"""The parser of every command, and the flags that several of them share."""

import argparse
import re
from collections.abc import Iterable, Sequence
from typing import NoReturn

from adaptsim.base.checks import InputError, check_names
from adaptsim.base.documents import plain
from adaptsim.base.setting import Choice, Number, Setting, Value
from adaptsim.base.sheet import Hints
from adaptsim.base.typed_numbers import typed_number
from adaptsim.cli.console import say

STIMULUS_FILE_COLUMNS = ("time", "stimulus", "activity", "duration")
_NEGATIVE_NUMBER = re.compile(r"-(\d|\.\d|inf|nan)", re.IGNORECASE)


class Parser(argparse.ArgumentParser):
    """Every complaint is one InputError, and flags cannot be abbreviated, so that new ones break nothing."""

    def __init__(self, prog: str, description: str, examples: Iterable[str] = ()) -> None:
        super().__init__(
            prog,
            description=description,
            epilog="examples:\n" + "\n".join(f"  {example}" for example in examples),
            allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        self._settings: list[Setting] = []

    def error(self, message: str) -> NoReturn:
        """argparse calls this, and would otherwise print the whole usage and exit."""
        raise InputError(f"{message[0].upper()}{message[1:]}. See `{self.prog} --help`.")

    def add_settings(self, title: str, settings: Iterable[Setting]) -> None:
        """A flag for each, under a title in the help. One that is not given is read as None."""
        group = self.add_argument_group(title)
        for setting in settings:
            self._settings.append(setting)
            metavar = "|".join(setting.accepts.options) if isinstance(setting.accepts, Choice) else "X"
            meaning = f"{setting.meaning} (default: {setting.default_text})"
            group.add_argument(setting.flag, metavar=metavar, help=meaning)

    def add_switch(self, flag: str, meaning: str) -> None:
        self.add_argument(flag, action="store_true", help=meaning)

    def add_lesson(self, built_in: Iterable[str]) -> None:
        self.add_argument("lesson", metavar="NAME|FILE", help=f"a file, or one of: {', '.join(built_in)}")

    def add_json(self) -> None:
        self.add_switch("--json", "print one JSON object")

    def add_ascii(self) -> None:
        self.add_switch("--ascii", "draw with 7-bit characters only")

    def add_columns(self, roles: Iterable[str]) -> None:
        """The flags that overrule a guess on how to read a table. `hints_of` collects the last four."""
        group = self.add_argument_group("reading a table (default: guessed, and stated in the output)")
        for role in roles:
            group.add_argument(
                f"--{role}-column", metavar="NAME", help=f"name or number of the {role} column"
            )
        group.add_argument("--along", metavar="columns|rows", help="what each quantity runs along")
        group.add_argument("--decimal-mark", metavar="point|comma", help="the other one marks thousands")
        group.add_argument(
            "--time-format",
            metavar="FORMAT",
            help="mm:ss, hh:mm or hhmmss; for dates, day-first or month-first",
        )
        group.add_argument("--worksheet", metavar="NAME", help="name or number of a sheet in a workbook")

    def add_stimulus_file(self) -> None:
        meaning = "a recorded stimulus: time and s; each holds until the next"
        self.add_argument("--stimulus-file", metavar="FILE", help=meaning)
        self.add_columns(STIMULUS_FILE_COLUMNS)

    def add_output(self, meaning: str, metavar: str = "FILE") -> None:
        self.add_argument("--out", metavar=metavar, help=meaning)
        self.add_switch("--overwrite", "replace what is there")

    def read(self, words: Sequence[str]) -> argparse.Namespace:
        """The arguments, with the value of each setting checked."""
        flags = list(self._option_string_actions)  # argparse has no public list of them
        _check_flags(words, flags)
        arguments = self.parse_intermixed_args(_with_negative_numbers_attached(words, flags))
        for setting in self._settings:
            text = getattr(arguments, setting.name)
            if text is not None:
                setattr(arguments, setting.name, _value_of(setting, text))
        return arguments


def _value_of(setting: Setting, text: str) -> Value:
    """A number may also be typed as in the lab, such as 1/2. But a comma may mean a list, and is refused."""
    if isinstance(setting.accepts, Number) and "," not in text:
        try:
            typed = typed_number(text)
        except InputError:
            return setting.parse(text)  # whose complaint names the setting and its range
        if not typed.is_plain:
            value = setting.check(typed.value)
            say(f"{setting.flag} {text} was read as {plain(value)}.")
            return value
    return setting.parse(text)


def hints_of(arguments: argparse.Namespace) -> Hints:
    """None at all, for a command without these flags."""
    given = vars(arguments)
    return Hints.checked(
        given.get("along"), given.get("decimal_mark"), given.get("time_format"), given.get("worksheet")
    )


def _check_flags(words: Sequence[str], flags: list[str]) -> None:
    """argparse would refuse a misspelt flag too, but suggest nothing."""
    for word in words:
        flag = word.split("=")[0]
        if flag.startswith("--") and flag != "--":
            check_names([flag], flags, "flag")


def _with_negative_numbers_attached(words: Sequence[str], flags: list[str]) -> list[str]:
    """`--s -1e3` becomes `--s=-1e3`, since argparse would take the number for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in flags and _NEGATIVE_NUMBER.match(word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
