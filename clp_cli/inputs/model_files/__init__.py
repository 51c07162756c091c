"""MPS and LP files. `reading.read_model_file` is the way in."""


def model_file_format(path: object) -> str | None:
    """The extension "mps" or "lp", if the path has one, perhaps before ".gz"."""
    name = path.lower().removesuffix(".gz") if isinstance(path, str) else ""
    return next((kind for kind in ("mps", "lp") if name.endswith(f".{kind}")), None)
