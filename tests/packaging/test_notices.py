import notices
import pytest


def modules(*names):
    return [(name, "", "PYMODULE") for name in names]


@pytest.fixture(autouse=True)
def built_without_pyinstaller(monkeypatch):
    monkeypatch.setattr(notices, "_ALWAYS_INSIDE", set())


def test_each_library_inside_has_its_text_and_a_line_in_the_list(tmp_path):
    notices.write_notices(tmp_path, modules("xlsxwriter.workbook", "nanobind_backend", "json"), [])
    listed = (tmp_path / "NOTICES.txt").read_text("utf-8")
    folders = {path.name for path in tmp_path.iterdir() if path.is_dir()}
    assert folders == {"tmtp-desktop", "Qt", "Python", "xlsxwriter", "nanobind-backend"}
    assert all(f"\n{name} " in listed for name in folders)
    assert "John McNamara" in (tmp_path / "xlsxwriter" / "LICENSE.txt").read_text("utf-8")
    assert "LESSER GENERAL PUBLIC" in (tmp_path / "Qt" / "LGPL-3.0.txt").read_text("utf-8")


def test_a_library_with_no_text_stops_the_build(tmp_path, monkeypatch):
    monkeypatch.setattr(notices, "_SUPPLIED", tmp_path)
    with pytest.raises(SystemExit, match="nanobind-backend"):
        notices.write_notices(tmp_path / "licenses", modules("nanobind_backend"), [])
