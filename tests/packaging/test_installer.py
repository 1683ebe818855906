import make_installer
import pytest


@pytest.fixture
def bundle(tmp_path):
    for name in ("tmtp.exe", "_internal/a$b.dll", "_internal/docs/guide.md"):
        path = tmp_path / "bundle" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(name)
    return tmp_path / "bundle"


def test_the_uninstaller_names_each_file_and_removes_a_folder_only_when_empty(bundle):
    assert list(make_installer.removals(bundle)) == [
        r'Delete "$INSTDIR\tmtp.exe"',
        r'Delete "$INSTDIR\_internal\docs\guide.md"',
        r'RMDir "$INSTDIR\_internal\docs"',
        r'Delete "$INSTDIR\_internal\a$$b.dll"',
        r'RMDir "$INSTDIR\_internal"',
    ]


@pytest.mark.skipif(make_installer.find_nsis() is None, reason="NSIS is not installed.")
def test_the_installer_builds_and_asks_for_no_administrator(bundle, tmp_path, monkeypatch):
    monkeypatch.setattr(make_installer, "ROOT", tmp_path)
    make_installer.make_installer(make_installer.find_nsis(), bundle)
    assert b'level="asInvoker"' in (tmp_path / "dist" / "bundle-setup.exe").read_bytes()
