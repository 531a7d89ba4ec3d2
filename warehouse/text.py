"""Opening text files however they were saved."""

import codecs
import gzip
import io
import json
import re
import unicodedata
import zlib
from functools import lru_cache
from pathlib import Path
from typing import IO, cast

from warehouse.errors import InputError

FORMULA_START = r"^[=+\-@\t\r]"
MAX_TEXT_EXPANSION = 200  # times a compressed table's own size, beyond the first 100 MB
MAX_LINE_BYTES = 50_000_000
FALLBACK_ENCODING = "cp1252"
_BINARY = {
    rb"CDF[\x01\x02\x05]": "NetCDF",
    rb"\x89HDF": "NetCDF or HDF5",
    rb".*GRIB.{3}[\x01\x02]": "GRIB",
    rb"PK\x03\x04": "a ZIP archive",
    rb"\xd0\xcf\x11\xe0": "an Office document",
    rb"PAR1|ARROW1|FEA1": "Parquet or Feather",
    rb"II[*+]\x00|MM\x00[*+]": "a GeoTIFF",
    rb"\x00\x00\x27\x0a": "a shapefile",
    rb"SQLite format": "an SQLite database or a GeoPackage",
    rb"%PDF-": "a PDF",
    rb"\x89PNG|\xff\xd8\xff": "a picture",
    rb"\x93NUMPY|MATLAB 5|\x80[\x02-\x05]": "a NumPy, MATLAB or pickle file",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd": "an archive other than ZIP or gzip",
    rb"\x0e\x03\x13\x01": "HDF4",
}
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def first_bytes(path: Path, count: int = 8) -> bytes:
    with path.open("rb") as file:
        return file.read(count)


def binary_kind(path: Path) -> str | None:
    """The kind of a file that is not text, by its first bytes."""
    start = first_bytes(path, 128)
    return next((kind for mark, kind in _BINARY.items() if re.match(mark, start, re.DOTALL)), None)


@lru_cache(100_000)  # a wide table's names are searched once for each thing that a column may be
def plain(name: str) -> str:
    """A column's name without its case, spaces and punctuation: `Wind Speed (m/s)` is `wind_speed_m_s`."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", name).lower()).strip("_")


def words_of(name: str) -> list[str]:
    """The words of a column's name, in lower case, also where only capitals part them: `HourEnding`, `DSTFlag`."""
    return plain(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", name)).split("_")


def _open_bytes(path: Path) -> IO[bytes]:
    return cast(IO[bytes], gzip.open(path)) if first_bytes(path, 2) == b"\x1f\x8b" else path.open("rb")


def check_expansion(path: Path, size: int) -> None:
    if size > max(MAX_TEXT_EXPANSION * path.stat().st_size, 1e8):
        problem = f"it unpacks to over {MAX_TEXT_EXPANSION} times its size, which is the limit"
        raise InputError(path, problem, "If it is the right file, save it as plain CSV or as Parquet.")


def _decodes(path: Path, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    line_bytes = 0
    try:
        with _open_bytes(path) as file:
            while True:
                block = file.read(1 << 20)
                if not block:
                    break
                check_expansion(path, file.tell())
                line_bytes = 0 if b"\n" in block or b"\r" in block else line_bytes + len(block)
                if line_bytes > MAX_LINE_BYTES:
                    raise InputError(path, "a line is over the limit of 50 MB", "Check that this is the right file.")
                if "\0" in decoder.decode(block):
                    return False
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True


def _check_western(path: Path) -> None:
    """Western text has its accents one or two at a time. Other scripts, and damaged UTF-8, would be nonsense."""
    with _open_bytes(path) as file:
        for number, line in enumerate(iter(lambda: file.readline(MAX_LINE_BYTES), b""), 1):
            check_expansion(path, file.tell())
            if re.search(rb"[\xa1-\xff]{3}|[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}|[\xa8\xb8][\x80-\xff]", line):
                remedy = "Save it as UTF-8; or, for a source or an expansion, name its `encoding`."
                raise InputError(f"{path}, line {number}", "the text is neither sound UTF-8 nor Windows-1252", remedy)


def detect_encoding(path: Path, stated: str | None = None) -> str:
    """The encoding that a byte-order mark or the user names, else UTF-8, else `FALLBACK_ENCODING`."""
    kind = binary_kind(path)
    if kind:
        raise InputError(path, f"this is {kind}, where text is expected", "Check the path, and the source's `dataset`.")
    try:
        with _open_bytes(path) as file:
            head = file.read(512)
        candidates = [name for mark, name in _MARKS if head.startswith(mark)][:1]
        if not candidates and head.count(0) > len(head) // 3:
            candidates = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
        for encoding in candidates or ([stated] if stated else ["utf-8", FALLBACK_ENCODING]):
            if encoding == FALLBACK_ENCODING and not stated:
                _check_western(path)
            if _decodes(path, encoding):
                return encoding
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(path, f"the compressed file is damaged ({error})", "Download or copy it again.") from None
    remedy = "Save it as UTF-8 text; or, for a source or an expansion, name its `encoding`, such as shift_jis."
    raise InputError(path, f"this is not text in {stated or 'a known encoding'}", remedy)


def open_text(path: Path, encoding: str | None = None) -> io.TextIOWrapper:
    """The file as text, unzipped if it is gzipped, with any line ending read as a newline."""
    return io.TextIOWrapper(_open_bytes(path), encoding=encoding or detect_encoding(path))


def as_text(cell: str) -> str:
    """A CSV cell that a spreadsheet will not run as a formula."""
    return f"'{cell}" if re.match(FORMULA_START, cell) else cell


def as_yaml(name: str) -> str:
    """A name as advice must write it within braces, so that it can be pasted into a study."""
    return (
        name
        if re.fullmatch(r"\w[\w ()./+-]*", name) and name.lower() != "null"
        else json.dumps(name, ensure_ascii=False)
    )


def printable(text: str) -> str:
    """The text with its control characters escaped, so that a name from a file cannot steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)
