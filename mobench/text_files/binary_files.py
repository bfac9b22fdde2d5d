"""Says what a file that is no text is, and what to do about it."""

import io
import re
import zipfile
from pathlib import Path

from mobench.errors import InputError

_UNPACK = "unpack it, and name the files in it"
_COPY = "copy the table into a spreadsheet, and save it as xlsx or CSV"
_SAVE = "save the table as xlsx or CSV"
_EXPORT = "export the table as CSV"
_WRONG = "check that it is the right file"

# Signatures that text could begin with are followed by a byte that text has not.
_KINDS = (
    (rb"\x1f[\x8b\x9d]", "a file compressed with gzip", _UNPACK),
    (rb"BZh[1-9](1AY&SY|\x17rE8P)", "a file compressed with bzip2", _UNPACK),
    (rb"\xfd7zXZ\0", "a file compressed with xz", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a file compressed with Zstandard", _UNPACK),
    (rb"\x04\x22\x4d\x18", "a file compressed with LZ4", _UNPACK),
    (rb"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    (rb".{257}ustar(\0|  \0)", "a tar archive", _UNPACK),
    (rb"%PDF", "a PDF file", _COPY),
    (rb"\{\\rtf1", "an RTF document", _COPY),
    (rb"PAR1[\0\x15]", "a Parquet file", f"{_EXPORT}: pandas.read_parquet(...).to_csv(...)"),
    (rb"(ARROW1|FEA1)\0", "a Feather file", f"{_EXPORT}: pandas.read_feather(...).to_csv(...)"),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", f"{_EXPORT}, with writematrix or writetable"),
    (rb"\x89HDF\r\n", "an HDF5 file", _EXPORT),
    (rb"CDF[\x01\x02\x05]", "a NetCDF file", _EXPORT),
    (rb"SQLite format 3\0", "an SQLite database", _EXPORT),
    (rb"\x93NUMPY", "a NumPy array", f"{_EXPORT}, with numpy.savetxt"),
    (rb"\x80[\x02-\x05]", "a Python pickle", f"loading one can run code, so {_EXPORT}"),
    (rb"RD[XAB][23]\n[XAB]\n|X\n\0\0\0[\x02\x03]", "an R data file", f"{_EXPORT}, with write.csv"),
    (rb"<stata_dta>", "a Stata file", _EXPORT),
    (rb"\$FL[23]@\(#\)", "an SPSS file", _EXPORT),
    (rb"\0\x01\0\0Standard (Jet|ACE)", "an Access database", _EXPORT),
    (rb"\x89PNG", "a PNG image", _COPY),
    (rb"\xff\xd8\xff", "a JPEG image", _COPY),
    (rb"GIF8[79]a", "a GIF image", _COPY),
    (rb"II\*\0|MM\0\*", "a TIFF image", _COPY),
    (rb"BM.{4}\0{4}", "a BMP image", _COPY),
    (rb"RIFF.{4}WEBP", "a WebP image", _COPY),
    (rb"RIFF.{4}(WAVE|AVI )|\0\0\0.ftyp|OggS\0|ID3[\x02-\x04]", "a media file", _WRONG),
    (rb"\x7fELF|MZ.{0,30}\0\0|[\xce\xcf]\xfa\xed\xfe|\xca\xfe\xba\xbe", "a program", _WRONG),
    (rb"\0\x05\x16\x07|\0\0\0\x01Bud1", "a file of macOS's own", "leave it out"),
)
_ARCHIVES = (
    ("word/document.xml", "a Word document", _COPY),
    ("ppt/presentation.xml", "a PowerPoint presentation", _COPY),
    ("workbook.bin", "an xlsb workbook", _SAVE),
    (".iwa", "an Apple Numbers or Pages document", _SAVE),
    ("content.xml", "an OpenDocument file that is no spreadsheet", _COPY),
    (".npy", "an archive of NumPy arrays", f"{_EXPORT}, with numpy.savetxt"),
    ("data.pkl", "a PyTorch file", _EXPORT),
)
_COMPOUND = (
    ("EncryptedPackage", "a workbook with a password", "save a copy without one"),
    ("WordDocument", "a Word document", _COPY),
    ("PowerPoint Document", "a PowerPoint presentation", _COPY),
)
_ZIP, COMPOUND = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"


def refuse_binary(path: Path, content: bytes) -> None:
    """Raises if the content is of a known kind that is no text."""
    if found := _kind(path, content):
        raise InputError(f"{path}: this is {found[0]}; {found[1]}")


def unknown_binary(path: Path) -> InputError:
    return InputError(f"{path}: this is a binary file, not text; {_WRONG}, or {_EXPORT}")


def workbook_kind(content: bytes) -> str | None:
    """`xlsx`, `xls` or `ods`. A damaged container counts, so that it is refused as damaged."""
    if content.startswith(COMPOUND):
        is_other = any(_has_stream(content, stream) for stream, _, _ in _COMPOUND)
        return None if is_other else "xls"
    if not content.startswith(_ZIP):
        return None
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        names = archive.namelist()
        if "mimetype" in names and b"opendocument.spreadsheet" in archive.open("mimetype").read(99):
            return "ods"
    except Exception:
        return "xlsx"
    return "xlsx" if any(name.endswith("workbook.xml") for name in names) else None


def _has_stream(content: bytes, name: str) -> bool:
    """A directory entry is the name in 64 bytes, and then its length."""
    spelt = f"{name}\0".encode("utf-16-le")
    entry = re.escape(spelt) + b".{%d}" % (64 - len(spelt)) + re.escape(bytes([len(spelt), 0]))
    return re.search(entry, content, re.DOTALL) is not None


def _kind(path: Path, content: bytes) -> tuple[str, str] | None:
    if workbook := workbook_kind(content):
        return f"an {workbook} workbook", "a text file is needed here"
    if content.startswith(_ZIP):
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
        known = (k[1:] for k in _ARCHIVES if any(name.endswith(k[0]) for name in names))
        return next(known, ("a zip archive", _UNPACK))
    if content.startswith(COMPOUND):
        return next(kind[1:] for kind in _COMPOUND if _has_stream(content, kind[0]))
    for signature, kind, remedy in _KINDS:
        if re.match(signature, content, re.DOTALL):
            if remedy == _UNPACK and path.suffix.lower() in (".rdata", ".rda", ".rds"):
                return "an R data file", f"{_EXPORT}, with write.csv"
            return kind, remedy
    return None
