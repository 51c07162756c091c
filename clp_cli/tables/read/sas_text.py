"""Decodes the text of a SAS file with Python's codecs, which know more than the system's iconv."""

import codecs

from clp_cli.base.errors import DataError
from clp_cli.base.text import quoted
from clp_cli.tables.read.decoding import codec_name
from clp_cli.tables.table import ReadOptions

_NUMBERED_CODECS = """
    0 cp1252  20 utf-8  29 iso8859_1  30 iso8859_2  31 iso8859_3  32 iso8859_4  33 iso8859_5
    34 iso8859_6  35 iso8859_7  36 iso8859_8  37 iso8859_9  38 iso8859_10  39 cp874  40 iso8859_15
    41 cp437  42 cp850  43 cp852  44 cp857  45 cp858  46 cp862  47 cp864  48 cp865  49 cp866
    50 cp869  51 cp874  52 iso8859_13  55 cp720  56 cp737  57 cp775  58 cp860  59 cp863  60 cp1250
    61 cp1251  62 cp1252  63 cp1253  64 cp1254  65 cp1255  66 cp1256  67 cp1257  68 cp1258
    69 mac_roman  70 mac_arabic  72 mac_greek  75 mac_turkish  76 mac_cyrillic  118 cp950  123 big5
    125 gb18030  126 cp936  134 euc_jp  136 cp932  138 shift_jis  140 euc_kr  141 cp949  142 cp949
    163 mac_iceland  167 iso2022_jp  168 iso2022_kr  204 cp1252  205 gb18030  227 iso8859_14
    242 iso8859_13  245 mac_croatian  246 mac_cyrillic  247 mac_romanian  248 shift_jisx0213
"""


def declared_codec(number: int) -> str:
    """For the number in a data set's header. An unknown set is still likely to extend ASCII."""
    words = _NUMBERED_CODECS.split()
    return dict(zip(words[::2], words[1::2], strict=True)).get(str(number), "ascii")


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
