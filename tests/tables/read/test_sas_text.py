"""SAS files in every character set, and the messages for those that cannot be read."""

import pytest

from clp_cli.base.errors import DataError
from clp_cli.tables.read.formats import read_table
from clp_cli.tables.read.sas_text import declared_codec
from clp_cli.tables.table import Column, ReadOptions
from clp_cli.tables.write.formats import write_table


@pytest.fixture
def saved(tmp_path):
    def saved(text, character_set=20, extension="sas7bdat"):
        """The bytes are a value and a label."""
        path, stand_in = tmp_path / f"table.{extension}", "Q" * len(text)
        write_table(str(path), [Column("t", "text", stand_in), Column("x")], [[stand_in, 7]])
        data = bytearray(path.read_bytes().replace(stand_in.encode(), text))
        if extension == "sas7bdat":
            data[70] = character_set
        path.write_bytes(data)
        return str(path)

    return saved


def text_of(table):
    assert table.columns[0].label == table.rows[0].get(0)
    return table.columns[0].label


def test_plain_text_is_read_whatever_the_character_set(saved):
    for number in range(256):
        assert list(read_table(saved(b"chairs", number)).records()) == [["chairs", 7]], number
        assert b"chairs".decode(declared_codec(number)) == "chairs"


@pytest.mark.parametrize(
    ("number", "codec", "text"),
    [
        (69, "mac_roman", "größe"),
        (72, "mac_greek", "τιμές"),
        (75, "mac_turkish", "değer"),
        (76, "mac_cyrillic", "ціни її"),
        (163, "mac_iceland", "þyngd"),
        (245, "mac_croatian", "težina"),
        (246, "mac_cyrillic", "цены мои"),
        (38, "latin6", "ŋuolla"),
        (65, "cp1255", "מחירים"),
        (68, "cp1258", "giá bán"),
        (55, "cp720", "السعر"),
        (61, "cp1251", "цены мои"),
        (138, "shift_jis", "日本の表"),
        (248, "shift_jisx0213", "日本の表"),
    ],
)
def test_a_rare_character_set(saved, number, codec, text):
    data, named = text.encode(codec), ReadOptions(codec)
    assert text_of(read_table(saved(data, number))) == text
    assert text_of(read_table(saved(data, 250), named)) == text
    assert text_of(read_table(saved(data, extension="xpt"), named)) == text


def test_an_unknown_character_set_asks_for_its_name(saved):
    with pytest.raises(DataError, match="Name its encoding with --encoding"):
        read_table(saved(b"gr\x9a\xa7e", 250))


@pytest.mark.parametrize(
    ("data", "extension", "text", "remark"),
    [
        ("chair é".encode()[:-1], "sas7bdat", "chair", "ends within a character"),
        ("größe".encode("cp1252"), "xpt", "größe", "read as Windows-1252"),
    ],
)
def test_a_guess_is_announced(saved, data, extension, text, remark):
    said = []
    table = read_table(saved(data, extension=extension), ReadOptions(warning=said.append))
    assert table.rows[0].get(0) == text
    assert [remark in it for it in said] == [True]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.xlsx", b"x,y\n1,2\n", "rename it to end in .csv"),
        ("a.sas7bdat", b"", "is empty"),
        ("a.xpt", "HEADER RECORD".encode("cp500"), "EBCDIC"),
        ("a", bytes(12) + bytes.fromhex("c2ea8163") + bytes(99), "a SAS catalog"),
        ("a", b"\x89PNG\r\n\x1a\n\0\0", "not plain text"),
        ("a", b"\xef\xbb\xbfx\n\xe9a\n", "--encoding"),
    ],
)
def test_an_intact_file_is_not_called_damaged(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(DataError, match=cause) as raised:
        read_table(str(tmp_path / name))
    assert "damaged" not in str(raised.value).replace(str(tmp_path), "")
