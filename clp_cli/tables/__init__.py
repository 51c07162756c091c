"""Files to tables and back: delimited text, SAS7BDAT, XPT, XLSX and JSON."""
