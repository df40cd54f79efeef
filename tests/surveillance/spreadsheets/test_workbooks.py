"""Old Excel and OpenDocument workbooks, written here from their specifications."""

import struct
import zipfile

import numpy as np
import openpyxl
import pytest
from PIL import Image

from preywatch import InputError, read_counts

SURVEY = [("Year", "Hare", "Lynx"), (2001, 30.5, 4), (2002, 47, 0), (2003, 1234, 9.25)]
ERRORS = "#DIV/0! #N/A #SPILL! #CALC! #FIELD! #BLOCKED! #CONNECT! #BUSY! #PYTHON! #GETTING_DATA"
SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)


def ods(path, stray=None):
    """Padded with empty cells to the sheet's edges, as LibreOffice does after formatting."""

    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{value}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    def empty(columns):
        return f'<table:table-cell table:number-columns-repeated="{columns}"/>'

    def row(cells, times=1):
        return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'

    rows = "".join(row("".join(map(cell, values)) + empty(16381)) for values in SURVEY)
    if stray:
        rows += row(empty(1), stray[0] - 5) + row(empty(stray[1] - 1) + cell(1))
    else:
        rows += row(empty(16384), 1_048_572)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {SPACES}><office:body><office:spreadsheet>"
            f'<table:table table:name="winter">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def xls(path, stray=None):
    """BIFF8 records, in a compound file of one table sector, one of names and eight of data."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def cell(row, column, value):
        place = struct.pack("<HHH", row, column, 0)
        if isinstance(value, str):
            return record(0x204, place + struct.pack("<HB", len(value), 0) + value.encode())
        return record(0x203, place + struct.pack("<d", value))

    def entry(name, kind, child, start, size):
        title = f"{name}\0".encode("utf-16-le")
        return struct.pack(
            "<64sHBBiii36xiQ", title, len(title), kind, 1, -1, -1, child, start, size
        )

    cells = [cell(r, c, value) for r, row in enumerate(SURVEY) for c, value in enumerate(row)]
    cells += [cell(stray[0] - 1, stray[1] - 1, 1)] if stray else []
    book, sheet = (record(0x809, struct.pack("<HH12x", 0x600, kind)) for kind in (5, 16))
    listing, end = record(0x85, struct.pack("<IHBB", 42, 0, 6, 0) + b"winter"), record(0xA)
    parts = [
        bytes.fromhex("d0cf11e0a1b11ae1")
        + struct.pack("<16x5H10x8i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0)
        + struct.pack("<109i", 0, *[-1] * 108),
        struct.pack("<128i", -3, -2, *range(3, 10), -2, *[-1] * 118),
        entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096) + bytes(256),
        b"".join([book, listing, end, sheet, *cells, end]).ljust(4096, b"\0"),
    ]
    path.write_bytes(b"".join(parts))
    return path


@pytest.mark.parametrize("save", [xls, ods])
def test_they_are_read_whatever_their_name(tmp_path, save):
    counts = read_counts(save(tmp_path / "survey.csv"))
    assert counts.times.tolist() == [2001, 2002, 2003] and "sheet 'winter'" in counts.notes[0]
    assert [c.tolist() for c in counts.counts.values()] == [[30.5, 47, 1234], [4, 0, 9.25]]


@pytest.mark.long
@pytest.mark.parametrize("save", [xls, ods])
def test_a_stray_cell_is_found_before_the_sheet_is_laid_out(tmp_path, monkeypatch, save):
    assert len(read_counts(save(tmp_path / "near", stray=(8000, 250))).times) == 3  # 2 million
    monkeypatch.setattr("python_calamine.CalamineWorkbook", None)
    with pytest.raises(InputError, match="farthest that is filled"):
        read_counts(save(tmp_path / "far", stray=(8001, 250)))


@pytest.mark.parametrize("save", [xls, ods])
def test_one_that_is_cut_short_gets_one_message(cli, tmp_path, save):
    path = save(tmp_path / "survey")
    path.write_bytes(path.read_bytes()[:1100])
    done = cli("fit", path)
    assert (done.status, done.err.count("\n")) == (2, 1) and "Save it again as .xlsx" in done.err


@pytest.mark.parametrize("error", ERRORS.split())
def test_a_formula_that_failed_is_a_missing_count(tmp_path, error):
    book = openpyxl.Workbook()
    for row in SURVEY:
        book.active.append(row)
    book.active["B3"] = error
    book.active["B3"].data_type = "e"
    book.save(tmp_path / "survey.xlsx")
    counts = read_counts(tmp_path / "survey.xlsx")
    np.testing.assert_equal(counts.counts["Hare"], [30.5, np.nan, 1234])
    assert "Missing counts: 1 of 6." in counts.notes


@pytest.mark.parametrize("kind", ["JPEG", "GIF", "PDF"])
def test_a_picture_is_called_what_it_is(tmp_path, kind):
    Image.new("RGB", (8, 8)).save(tmp_path / "survey.csv", kind)
    with pytest.raises(InputError, match=f"is a {kind}.*as CSV"):
        read_counts(tmp_path / "survey.csv")


def test_a_web_page_named_xls_is_called_what_it_is(tmp_path):
    (tmp_path / "export.xls").write_text("<html><table><tr><td>2001</td><td>30</td></tr></table>")
    with pytest.raises(InputError, match=r"web page.*save it as \.xlsx or CSV"):
        read_counts(tmp_path / "export.xls")
