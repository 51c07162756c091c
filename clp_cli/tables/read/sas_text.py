"""Decodes the text of a SAS file with Python's codecs, which know more than the system's iconv."""

import codecs

from clp_cli.base.errors import DataError
from clp_cli.base.text import quoted
from clp_cli.tables.read.decoding import codec_name
from clp_cli.tables.table import ReadOptions

#: SAS's numbers for IBM's Baltic and Apple's Ukrainian character sets, which pandas does not list.
_MORE_CODECS = {52: "iso8859_13", 76: "mac_cyrillic"}


def declared_codec(number: int) -> str:
    """For the number in a data set's header. An unknown set is still likely to extend ASCII."""
    from pandas.io.sas.sas_constants import encoding_names  # type: ignore[import-not-found]

    try:
        return codec_name({**encoding_names, **_MORE_CODECS}.get(number, "ascii"))
    except ValueError:
        return "ascii"


class SasText:
    def __init__(self, name: str, codec: str | None, options: ReadOptions) -> None:
        """With no codec, text is UTF-8 if it can be, and else Windows-1252."""
        self._name = name
        self._codec = codec and codec_name(codec)
        self._warning = options.warning
        self._warned = False

    def from_latin1(self, text: str) -> str:
        """For bytes that were taken for Latin-1, which loses none of them."""
        return self.decoded(text.encode("latin1"))

    def decoded(self, data: bytes) -> str:
        try:
            return data.decode(self._codec or "utf-8")
        except UnicodeError:
            if self._codec:
                return self._without_cut_character(data, self._codec)
        text = data.decode("cp1252", "replace")
        self._warn(f"is not UTF-8, so it is read as Windows-1252, as in {quoted(text)}")
        return text

    def _without_cut_character(self, data: bytes, codec: str) -> str:
        """SAS cuts a value to its column's width in bytes, even within a character."""
        try:
            text = codecs.getincrementaldecoder(codec)().decode(data)
        except UnicodeError:
            example = quoted(data.decode("ascii", "replace"))
            raise DataError(
                f"{self._name} has text that cannot be read as {codec}, such as {example}. Name "
                "its encoding with --encoding, such as cp1252."
            ) from None
        self._warn(f"has text that ends within a character, and is read as {quoted(text)}")
        return text

    def _warn(self, what: str) -> None:
        if not self._warned:
            self._warned = True
            self._warning(f"{self._name} {what}. If that is misspelt, give --encoding.")
