import pytest

from tests.roads import saving
from tmtp_desktop.roads.layers.shapefile import read_shapefile


def read_back(tmp_path, fields, encoding, driver=0, cpg=None, old=b"", new=b""):
    path = saving.shapes(tmp_path / "a", [("Point", (1, 2), fields)], encoding=encoding)
    data = bytearray(path.with_suffix(".dbf").read_bytes().replace(old, new))
    data[29] = driver
    path.with_suffix(".dbf").write_bytes(data)
    path.with_suffix(".cpg").unlink(missing_ok=True)
    if cpg:
        path.with_suffix(".cpg").write_text(cpg)
    (properties,) = (each.properties for layer in read_shapefile(path) for each in layer.features)
    return properties


@pytest.mark.parametrize(
    ("name", "encoding", "driver", "cpg"),
    [
        ("Łódź", "cp1250", 0xC8, None),
        ("Москва", "cp1251", 0xC9, None),
        ("Ессентуки и Тула", "cp866", 0x65, None),
        ("北京", "gbk", 0x4D, None),
        ("القاهرة", "cp1256", 0x7E, None),
        ("Café", "cp850", 0x02, None),
        ("Café", "cp1252", 0x57, None),
        ("Café", "cp1252", 0, None),
        ("Café", "cp1252", 0, "UTF-8"),
        ("Łódź", "utf-8", 0x57, None),
        ("Москва", "utf-8", 0xC9, None),
        ("Łódź", "cp1250", 0xC9, "ANSI 1250"),
        ("Москва", "cp1251", 0xC9, "System"),
        ("Москва", "cp866", 0, "OEM 866"),
        ("Łódź", "iso8859-2", 0, "88592"),
        ("เชียงใหม่", "cp874", 0, "874"),
        ("Łódź", "utf-8", 0, "65001"),
    ],
)
def test_names_are_read_in_their_code_page(tmp_path, name, encoding, driver, cpg):
    assert read_back(tmp_path, {"name": name}, encoding, driver, cpg) == {"name": name}


def test_a_heading_keeps_a_first_letter_that_is_a_space_in_latin_1(tmp_path):
    assert read_back(tmp_path, {"адрес": "1"}, "cp866", 0x65) == {"адрес": "1"}


def test_a_name_cut_within_a_letter_loses_only_that_letter(tmp_path):
    found = read_back(tmp_path, {"name": "Москва"}, "utf-8", old=b"\xd0\xb0", new=b"\xd0 ")
    assert found == {"name": "Москв"}
