"""The macro language: program text in, plain SAS text out."""
