"""XLSX workbooks to tables. `table.read_workbook` is the way in."""
