"""Opening a file as a `Sheet`. Its first bytes tell its kind; what we cannot read gets advice that fits."""

import io
import zlib
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

import numpy as np

from adaptsim.base.checks import InputError, check_limit, nearest, shown
from adaptsim.base.disk import MAX_FILE_BYTES, as_text, read_bytes
from adaptsim.base.documents import located
from adaptsim.base.sheet.from_arrays import sheet_of_frame
from adaptsim.base.sheet.from_text import sheet_of_text
from adaptsim.base.sheet.hints import Hints
from adaptsim.base.sheet.layout import NoTableError
from adaptsim.base.sheet.sheet import Sheet
from adaptsim.base.sheet.workbook import CONTENTS, Workbook

_ZIP = b"PK\x03\x04"
_NUMPY = b"\x93NUMPY"
_SAVE_AGAIN = "Save it as .xlsx or as CSV."
_ADVICE_BY_FIRST_BYTES = {
    b"MATLAB": (
        "This is a file of MATLAB. There, save the columns as text: writematrix([time(:) stimulus(:) "
        "activity(:)], 'trace.csv'). In Python, ad.fit(scipy.io.loadmat(FILE)) takes the variables by name."
    ),
    b"\xd0\xcf\x11\xe0": f"This is an old Excel workbook (.xls), or one with a password. {_SAVE_AGAIN}",
    b"\x89HDF": "This is an HDF5 file. Read it with h5py, and give its arrays to ad.fit.",
    b"PAR1": "This is a Parquet file. Use ad.fit(pandas.read_parquet(FILE)), or save it as CSV.",
    b"\x1f\x8b": "This file is compressed. Unpack it first; if R saved it, use write.csv there.",
}
# What zipfile, the XML parser and NumPy raise for a file that is damaged.
_DAMAGE = (BadZipFile, zlib.error, ParseError, EOFError, LookupError, ValueError, OverflowError, RuntimeError)


def open_sheet(path: Path, hints: Hints) -> Sheet:
    data = read_bytes(path)
    for first_bytes, advice in _ADVICE_BY_FIRST_BYTES.items():
        if data.startswith(first_bytes) and b"\0" in data:
            raise InputError(f"{path}: {advice}")
    if data.startswith((_ZIP, _NUMPY)):
        with located(path, ""):
            return _binary_sheet(data, hints)
    text, note_on_encoding = as_text(data, path)
    with located(path, "", note_on_encoding):
        return sheet_of_text(text, hints)


def _binary_sheet(data: bytes, hints: Hints) -> Sheet:
    try:
        if data.startswith(_NUMPY):
            return sheet_of_frame(_array(data), hints)
        with ZipFile(io.BytesIO(data)) as archive:
            return _sheet_in_archive(archive, hints)
    except InputError:
        raise
    except _DAMAGE:
        raise InputError("This file is damaged, or was cut off. Save it again, or save it as CSV.") from None


def _array(data: bytes) -> np.ndarray:
    """Pickled objects are never loaded, since that could run any code."""
    header, _, _ = data.partition(b"\n")
    if b"'|O'" in header:
        raise InputError(
            "This holds Python objects, which are not safe to load. Save plain arrays: np.savez('trace.npz', "
            "time=t, stimulus=s, activity=a)."
        )
    return np.load(io.BytesIO(data), allow_pickle=False)


def _sheet_in_archive(archive: ZipFile, hints: Hints) -> Sheet:
    names = archive.namelist()
    if CONTENTS in names:
        return _worksheet(Workbook(archive), hints)
    if "content.xml" in names or "xl/workbook.bin" in names:
        raise InputError(f"This is a spreadsheet of a kind that we cannot read (.ods, .xlsb). {_SAVE_AGAIN}")
    if not all(name.endswith(".npy") for name in names):
        raise InputError("This is a zip archive. Unpack it, and name the table that is in it.")
    size = sum(entry.file_size for entry in archive.infolist())
    check_limit("The unpacked size in bytes", size, MAX_FILE_BYTES, "Is it the right file?")
    arrays = {name.removesuffix(".npy"): _array(archive.read(name)) for name in names}
    if len(arrays) == 1:
        return sheet_of_frame(arrays.popitem()[1], hints)
    return sheet_of_frame(arrays, hints)


def _worksheet(workbook: Workbook, hints: Hints) -> Sheet:
    """The one that the user has chosen, or else the first that holds a table."""
    names = list(workbook.paths)
    for name in _chosen(names, hints.worksheet):
        try:
            sheet = sheet_of_text(workbook.text(name), hints, delimiter="\t")
        except NoTableError:
            continue
        notes = list(sheet.notes)
        if len(names) > 1:
            notes.insert(0, f"This is the sheet {shown(name)}, of {len(names)} (--worksheet).")
        return replace(sheet, notes=notes)
    raise InputError(
        "No sheet that was tried has two columns of numbers. If they come from formulas, open the workbook "
        "in a spreadsheet and save it again."
    )


def _chosen(names: list[str], choice: str | int | None) -> list[str]:
    if choice is None:
        return names
    by_number = {str(number): name for number, name in enumerate(names, start=1)}
    known = by_number | {name.lower(): name for name in names}
    if str(choice).lower() not in known:
        raise InputError(f"There is no sheet {shown(choice)}. {nearest(choice, names)}")
    return [known[str(choice).lower()]]
