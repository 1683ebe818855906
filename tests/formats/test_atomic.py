import os

from tmtp_desktop.formats.atomic import replacing


def test_a_save_removes_only_what_killed_saves_left_long_ago(tmp_path):
    old, recent, foreign = ".saving-0123456789ab.tmtp", ".saving-ba9876543210.tmtp", ".saving-tips"
    for name in (old, recent, foreign):
        (tmp_path / name).touch()
    for name in (old, foreign):
        os.utime(tmp_path / name, (0, 0))
    with replacing(tmp_path / "plan.tmtp") as temporary:
        temporary.write_text("{}")
    assert {each.name for each in tmp_path.iterdir()} == {recent, foreign, "plan.tmtp"}
