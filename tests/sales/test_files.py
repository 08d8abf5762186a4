"""The same log, saved in many ways, gives the same fit or a clear refusal."""

import gzip
import io
import zipfile

import openpyxl
import pandas as pd
import pytest

from powerinv_sym import InputError, fit_sales
from powerinv_sym.sales.reading.file import source

BREAD = ("Bread", "08:00", "18:00")


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(fit, lines, encoding, end):
    saved = fit((end.join(lines) + end).encode(encoding), "crème brûlée")
    assert (saved.item, saved.units, saved.rows) == ("Crème brûlée", 4, 9)


@pytest.mark.parametrize(
    ("name", "encoding"), [("Хлеб", "cp1251"), ("Pączek", "cp1250"), ("食パン", "cp932")]
)
def test_the_item_settles_the_code_page(fit, lines, is_bread, name, encoding):
    text = "\n".join(lines).replace("Bread", name).replace("Crème brûlée", "Tea")
    assert is_bread(fit(text.encode(encoding), name))
    assert is_bread(fit(text.encode(encoding), name, encoding=encoding))


def test_the_error_for_an_unknown_item_names_the_encoding_unless_one_was_given(fit, lines):
    with pytest.raises(InputError, match=r"no item 'Bun'.*--encoding"):
        fit(lines, "Bun")
    with pytest.raises(InputError, match=r"no item 'Bun'(?!.*--encoding)"):
        fit(lines, "Bun", encoding="utf-8")


def test_mixed_encodings_are_refused(fit, lines):
    with pytest.raises(InputError, match="line 11 of the log is not utf-8"):
        fit("\n".join(lines).encode() + b"\n2024-03-14 10:00,Caf\xe9,1")


@pytest.mark.parametrize("separator", [";", "\t", "|", "; "])
def test_separators_with_decimal_commas(fit, lines, is_bread, separator):
    assert is_bread(fit([line.replace(",", separator).replace(".", ",") for line in lines]))


@pytest.mark.parametrize(
    "title",
    [
        ["Sales, March; all tills", ""],
        ["sep=,"],
        ["Sales report,,", ",,"],
        ["Exported,2024-04-01 09:30", "Shop,High Street", ""],
        ['"Sales', 'report"'],
        ["Date range,March,2024"],
    ],
)
def test_a_title_above_the_header(fit, lines, is_bread, title):
    titled = fit(title + lines)
    assert is_bread(titled)
    assert titled.rows == 9


def test_every_row_left_out_is_counted(fit, lines, is_bread):
    extra = ["", ",,", lines[0], "2024-03-20 10:00,Bread,-1", "2024-03-21 10:00,Bread,0"]
    extra += ["2024-03-22 10:00,Bread,1,5", "2024-03-23 18:00,Total,9", "Total,,15.5", "Thank you"]
    untidy = fit(lines + extra)
    assert is_bread(untidy)
    assert untidy.left_out == {
        "blank": 2,
        "repeated header": 1,
        "totals": 2,
        "unreadable": 2,
        "refunds": 1,
        "zero quantity": 1,
        "other items": 3,
        "outside the hours": 1,
    }
    assert untidy.rows - sum(untidy.left_out.values()) == sum(map(len, untidy.daily_sales))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (
            "2024-02-30 10:00,Bread,1",
            r"row 4 \('2024-02-30 10:00' under 'time'\) has no valid date",
        ),
        ("2024-03-01 25:00,Bread,1", "row 4 .* no valid time"),
        ("2024-03-01 10:00,Bread,two", r"row 4 \('two' under 'quantity'\)"),
        ("2024-03-01 10:00,Bread,1,5", "row 4 has more cells than the header"),
        ("2024-03-01 10:00,Bread,1,5,6,7,8", "row 4 has more cells than the header"),
    ],
)
def test_more_than_a_few_unreadable_rows_are_refused(fit, lines, is_bread, row, message):
    assert is_bread(fit([lines[0], *[row] * 5, *lines[1:]]))
    with pytest.raises(InputError, match=f"6 of 15 rows cannot be read. The first: {message}"):
        fit(["Title", *lines[:2], *[row] * 6, *lines[2:]])


def test_a_long_log_may_have_one_unreadable_row_in_a_thousand(fit):
    good, bad = "2024-03-01 10:00,Bread,1", "soon,Bread,1"
    header = "time,item,quantity"
    assert fit([header, *[good] * 9990, *[bad] * 10]).left_out == {"unreadable": 10}
    with pytest.raises(InputError, match="11 of 10000 rows cannot be read"):
        fit([header, *[good] * 9989, *[bad] * 11])


def test_a_quoted_cell_may_span_lines(fit, lines, is_bread):
    assert is_bread(fit([*lines, '2024-03-01 10:00,"Cake,\nlarge",1']))


@pytest.mark.parametrize("later", ["Tea", '"Tea"', 'Pizza 12"'])
def test_a_stray_quote_never_swallows_rows(fit, lines, later):
    stray = [lines[0], '2024-03-01 10:00,"Tea,1', *lines[1:], f"2024-03-14 10:00,{later},1"]
    with pytest.raises(InputError, match="row 2 opens a quote"):
        fit(stray)


def test_a_workbook_with_a_title_and_a_second_sheet(sales, is_bread):
    rows = [(None, when.date(), when.time(), item, units) for when, item, units in sales]
    log = [["Sales"], [], [None, "Date", "Time", "Item", "Qty"], *rows, [None, "Total"]]
    upload = workbook(Notes=[["Prices went up in March"]], Log=log)
    assert is_bread(fit_sales(upload, *BREAD))
    assert fit_sales(upload, "Crème brûlée").units == 5


def test_two_logs_in_a_workbook_need_a_choice(sales, is_bread):
    header = ["time", "item", "qty"]
    both = workbook(North=[header, *sales[:3]], South=[header, *sales])
    assert is_bread(fit_sales(both, *BREAD, sheet="south"))
    with pytest.raises(InputError, match="'North', 'South' each hold a log"):
        fit_sales(both)
    with pytest.raises(InputError, match="did you mean 'South'"):
        fit_sales(both, sheet="Suth")


@pytest.mark.parametrize(
    "change",
    [
        lambda log: log,
        lambda log: log.astype(str),
        lambda log: log.convert_dtypes(),
        lambda log: log.astype({"item": "category"}),
        lambda log: log.set_index("time"),
        lambda log: log.sample(frac=1, random_state=0),
        lambda log: log.assign(time=log.time.dt.tz_localize("Asia/Tokyo")),
        lambda log: log.assign(date=log.time.dt.date, time=log.time.dt.time),
        lambda log: log.assign(date=log.time.dt.date, time=log.time - log.time.dt.normalize()),
        lambda log: log.reindex(range(12)),
    ],
)
def test_a_dataframe_is_read_and_left_alone(sales, is_bread, change):
    log = change(pd.DataFrame(sales, columns=["time", "item", "qty"]))
    before = log.copy()
    assert is_bread(fit_sales(log, *BREAD))
    assert log.equals(before)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no rows"),
        (b"time,item\n", "no rows"),
        (b"time,item\n\n,\n", "no rows"),
        (b"2024-03-01 10:00,Bread,2\n2024-03-01 11:00,Bread,1", "no header"),
        (b"Dear diary", "no rows"),
        (b"name,price\nBread,2", "no date and time"),
        (bytes(range(256)), "neither text nor a workbook"),
        (b"\xd0\xcf\x11\xe0 and so on", "an xls workbook"),
        (gzip.compress(b"time", mtime=0), "gzip"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "file",
)
def test_files_that_hold_no_log(fit, content, message):
    with pytest.raises(InputError, match=message):
        fit(content)


def test_sources_that_are_no_log(tmp_path):
    with zipfile.ZipFile(tmp_path / "log.zip", "w") as archive:
        archive.writestr("log.csv", "time")
    for bad, message in [
        (tmp_path / "absent.csv", "cannot read .*absent.csv"),
        (tmp_path, "is a folder"),
        (tmp_path / "log.zip", "unpack it"),
        (workbook(Empty=[]), "no rows"),
        (pd.DataFrame(), "no rows"),
        (io.StringIO("time"), "open as text"),
        (None, "source must be"),
    ]:
        with pytest.raises(InputError, match=message):
            fit_sales(bad)


def test_a_log_over_the_size_limit_is_refused(monkeypatch, sales):
    monkeypatch.setattr(source, "MOST_BYTES", 50_000)
    with pytest.raises(InputError, match="larger than the limit"):
        fit_sales(io.BytesIO(bytes(50_001)))
    with pytest.raises(InputError, match="unpacks to more than"):
        fit_sales(workbook(Log=sales * 100))


@pytest.mark.parametrize("row", ["time,item,quantity", "Sale time,Item name,Units", "x,y,z"])
def test_a_later_header_hides_no_rows_above_it(fit, lines, is_bread, row):
    assert is_bread(fit([*lines[:3], row, *lines[3:]]))


def test_a_title_dated_in_the_column_of_the_timestamps(fit, lines, is_bread):
    assert is_bread(fit(["Sales", "2024-04-01 09:30,exported", *lines]))
