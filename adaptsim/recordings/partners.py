"""Which files make up a batch, and which file of stimuli or uncertainties goes with each of them."""

import glob
import os
import re
from collections.abc import Sequence
from pathlib import Path

from adaptsim.base.checks import InputError
from adaptsim.base.disk import FileName, as_path
from adaptsim.recordings.roles import words_of

_MOST_DIGITS = 20  # of a number in a name, even of a date with its time
_BARE_ENDING = re.compile(r"\.\w+")
_NO_TABLES = {".json", ".toml", ".svg", ".png", ".jpg", ".pdf", ".md", ".py", ".r", ".m", ".ini", ".db"}
_WORD_FOR_ROLE = re.compile(
    r"act|activit\w+|fret|responses?|meas\w*|stim\w*|protocols?|ligand|sd|err\w*|unc\w*"
)


def files_named(names: Sequence[FileName]) -> list[Path]:
    """A folder stands for the tables in it, and a name with * for those that match it."""
    paths = []
    for name in names:
        path = as_path(name) if name != "." else Path(name)
        if _names_several(path):
            paths += _several(path)
        else:
            paths.append(path)
    return paths


def _names_several(path: Path) -> bool:
    return os.path.isdir(path) or ("*" in str(path) and not os.path.exists(path))


def _several(path: Path) -> list[Path]:
    """In the order of their names, with cell2 before cell10."""
    is_folder = os.path.isdir(path)
    pattern = os.path.join(glob.escape(str(path)), "*") if is_folder else str(path)
    found = [Path(name) for name in glob.glob(pattern) if os.path.isfile(name)]
    if is_folder:
        found = [file for file in found if _may_be_table(file)]
    if not found:
        raise InputError(f"Cannot read {path}: no table is there. Check the name and the folder.")
    return sorted(found, key=_with_padded_numbers)


def _with_padded_numbers(file: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits.group().zfill(_MOST_DIGITS), str(file))


def _may_be_table(file: Path) -> bool:
    is_lock = file.name.startswith("~$")  # Excel keeps one beside an open workbook
    is_readme = file.stem.lower() == "readme"
    return not (is_lock or is_readme or file.suffix.lower() in _NO_TABLES)


def partners_of(paths: Sequence[Path], given: FileName | None, role: str) -> list[Path | None]:
    """For each recording, the file that has this role.

    `given` is one file for all; an ending such as ".stim"; or a folder or a pattern, to be paired by name.
    """
    if not given:
        return [None] * len(paths)
    if isinstance(given, str) and _BARE_ENDING.fullmatch(given):
        return [path.with_suffix(given) for path in paths]
    place = as_path(given)
    if not _names_several(place):
        return [place] * len(paths)
    recordings = {path.resolve() for path in paths}
    candidates = [file for file in _several(place) if file.resolve() not in recordings]
    found = {path: _namesakes(path, candidates) for path in paths}
    _check_pairs(found, place, role)
    return [found[path][0] for path in paths]


def _namesakes(path: Path, candidates: list[Path]) -> list[Path]:
    """Those of the same name; or else those like cell_01_stim.txt for Cell1-activity.csv."""
    same = [file for file in candidates if file.stem == path.stem]
    return same or [file for file in candidates if _key(file) == _key(path)]


def _key(path: Path) -> list[str]:
    words = [word for word in words_of(path.stem) if not _WORD_FOR_ROLE.fullmatch(word)]
    return [word.lstrip("0") for word in words]


def _check_pairs(found: dict[Path, list[Path]], place: Path, role: str) -> None:
    lonely = [path for path, files in found.items() if not files]
    if lonely:
        others = f", nor for {len(lonely) - 1} more" if len(lonely) > 1 else ""
        raise InputError(
            f"{place} has no {role} for {lonely[0]}{others}. Add a file named {lonely[0].stem} there, with "
            "any ending, or leave that recording out."
        )
    owners: dict[Path, Path] = {}
    for path, files in found.items():
        if len(files) > 1:
            raise InputError(
                f"Both {files[0]} and {files[1]} could be the {role} of {path}. Move one away, or narrow "
                f'the choice, as in --{role}-file "{files[0].with_name("*" + files[0].suffix)}".'
            )
        owner = owners.setdefault(files[0], path)
        if owner != path:
            raise InputError(
                f"{files[0]} could be the {role} of {owner} or of {path}. Give each recording a name and a "
                "partner of its own, or fit them apart."
            )
