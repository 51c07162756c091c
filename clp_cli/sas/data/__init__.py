"""What a program keeps: data sets, libraries, files and macro variables."""
