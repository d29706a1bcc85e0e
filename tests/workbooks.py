"""Workbooks, written by other libraries than the one that reads them."""

from datetime import date, time

import openpyxl
import xlwt


def save_workbook(path, sheets):
    """`sheets` maps each name to its rows, in which None is an empty cell."""
    old = path.suffix == ".xls"
    book = xlwt.Workbook() if old else openpyxl.Workbook()
    if not old:
        book.remove(book.active)
    moment, clock = (xlwt.easyxf(num_format_str=form) for form in ("yyyy-mm-dd hh:mm", "hh:mm:ss"))
    for name, rows in sheets.items():
        sheet = book.add_sheet(name) if old else book.create_sheet(name)
        cells = ((r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row))
        for r, c, value in (cell for cell in cells if cell[2] is not None):
            if not old:
                sheet.cell(r + 1, c + 1, value)
            elif isinstance(value, date | time):
                sheet.write(r, c, value, clock if isinstance(value, time) else moment)
            else:
                sheet.write(r, c, value)
    book.save(str(path))
    return path
