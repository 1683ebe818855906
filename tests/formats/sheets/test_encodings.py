import pytest

from tmtp_desktop import InputError
from tmtp_desktop.formats.sheets.encodings import decode


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *[(each, "Köln,東京") for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")],
        ("cp1252", "Köln,Gießen,L’Aquila,São Paulo"),
        ("cp1250", "Łódź,Gdańsk,Wrocław"),
        ("mac_roman", "Köln,Zürich,Orléans"),
        ("cp1251", "Москва,Санкт-Петербург,Новосибирск"),
        ("cp1253", "Αθήνα,Θεσσαλονίκη,Πάτρα,Ηράκλειο"),
        ("cp932", "東京,大阪,さいたま"),
        ("gb18030", "北京,上海,重庆,武汉"),
        ("gb18030", "North,≤,60"),
        ("cp949", "서울,부산,대구"),
        ("gb18030", "成都,广东,南京,福建,长春"),
        ("cp949", "인천,광주,울산,수원,창원,청주"),
    ],
)
def test_names_survive_the_encodings_that_spreadsheets_save(encoding, names):
    text = f"From,{names},Supply\nA,1,2,3\n"
    assert decode(text.encode(encoding))[0] == text


def test_a_guessed_encoding_is_named_in_a_notice():
    assert "cp1250" in decode("Łódź,Wrocław".encode("cp1250"))[1][0]


def test_one_stray_byte_does_not_spoil_the_rest_of_a_utf_8_file():
    text, notices = decode("Köln,≤,".encode() + "Süd".encode("cp1252"))
    assert (text, len(notices)) == ("Köln,≤,Süd", 1)


def test_a_binary_file_is_refused():
    with pytest.raises(InputError, match="neither text nor a workbook"):
        decode(b"\x89PNG" + bytes(range(32)) * 20)
