"""SAS values, and the formats and functions that the DATA step and %SYSFUNC share."""
