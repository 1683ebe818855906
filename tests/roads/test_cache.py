import io
import os
import random
import shutil

import numpy as np
import pytest

from tests.full_disk import files_limited_to
from tests.roads.drawing import at, osm_xml, way
from tmtp_desktop import worker
from tmtp_desktop.roads import cache, service


class Roads:
    """A file with one road, which each `open` asks for as a new worker would."""

    def __init__(self, path, name):
        path.write_text(osm_xml([way((0, 0), (0, 1), (0, 2), name=name)]))
        self.travel, self.name = service.on_roads(path), name

    def open(self):
        service._networks.clear()
        network = service.open_network(self.travel)
        assert network.points.tolist() == [list(at(0, north)) for north in range(3)]
        assert network.nearest(at(0, 1), self.travel).name == self.name

    @property
    def stored(self):
        (path,) = cache.folder().glob(f"*{self.travel.fingerprint}*")
        return path


@pytest.fixture(autouse=True)
def reads(tmp_path, monkeypatch):
    """The files that were read, since the cache did not have them."""
    reads, read = [], service.read_network
    monkeypatch.setenv("TMTP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(worker, "command", [])
    monkeypatch.setattr(service, "_networks", {})
    monkeypatch.setattr(
        service, "read_network", lambda path, *rest: reads.append(path.stem) or read(path, *rest)
    )
    return reads


@pytest.fixture
def opened(tmp_path):
    def open_new(name):
        (roads := Roads(tmp_path / f"{name}.osm", name)).open()
        return roads

    return open_new


def test_a_file_is_read_once(opened, reads):
    opened("Mill").open()
    assert reads == ["Mill"]


def test_another_release_reads_the_file_again(opened, reads, monkeypatch):
    roads = opened("Mill")
    monkeypatch.setattr(cache, "__version__", "99.0.0")
    roads.open()
    assert reads == ["Mill", "Mill"]


def test_a_network_kept_by_a_program_of_this_version_that_read_tags_otherwise_is_not_used(
    opened, reads, monkeypatch
):
    with monkeypatch.context() as first_release:
        first_release.setattr(
            cache, "_path", lambda home, key, _kind: home / f"network-{key}-{cache.__version__}.npz"
        )
        roads = opened("Mill")
    roads.open()
    assert reads == ["Mill", "Mill"]


def with_arrays(change):
    def damage(data):
        with np.load(io.BytesIO(data)) as stored:
            np.savez(changed := io.BytesIO(), **change(dict(stored)))
        return changed.getvalue()

    return damage


def one_array(_):
    np.save(data := io.BytesIO(), np.arange(3))
    return data.getvalue()


DAMAGE = {
    "empty": lambda data: b"",
    "cut short": lambda data: data[:-999],
    "zeroed": lambda data: bytes(len(data)),
    "one array": one_array,
    "an array lost": with_arrays(lambda old: {k: v for k, v in old.items() if k != "twins"}),
    "no checksum": with_arrays(lambda old: {k: v for k, v in old.items() if k != "checksum"}),
    "an array more": with_arrays(lambda old: old | {"more": np.arange(3)}),
    "other values": with_arrays(lambda old: old | {"points": old["points"] + 1}),
    "another shape": with_arrays(lambda old: old | {"points": old["points"].reshape(2, 3)}),
    "another type": with_arrays(lambda old: old | {"points": old["points"].view(np.int64)}),
    "objects": with_arrays(lambda old: old | {"points": old["points"].astype(object)}),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_cache_is_made_again_once(opened, reads, kind):
    roads = opened("Mill")
    roads.stored.write_bytes(DAMAGE[kind](roads.stored.read_bytes()))
    roads.open()
    roads.open()
    assert reads == ["Mill", "Mill"]


def test_a_flipped_bit_changes_nothing(opened):
    roads, rng = opened("Mill"), random.Random(1)
    whole = roads.stored.read_bytes()
    for place in rng.sample(range(len(whole)), 150):
        data = bytearray(whole)
        data[place] ^= 1 << rng.randrange(8)
        roads.stored.write_bytes(data)
        roads.open()


def test_the_network_of_another_file_is_not_taken_for_this_one(opened, reads):
    mill, stone = opened("Mill"), opened("Stone")
    shutil.copyfile(stone.stored, mill.stored)
    mill.open()
    assert reads == ["Mill", "Stone", "Mill"]


# numpy 2.0 leaves its archive open after a failed write, and that fails again when it is freed.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_full_cache_folder_costs_only_time_and_keeps_no_draft(opened):
    with files_limited_to(2000):
        opened("Mill")
    assert not list(cache.folder().iterdir())


def test_the_network_used_longest_ago_goes_first(opened, monkeypatch):
    first, second = opened("Mill"), opened("Ford")
    for age, roads in enumerate((first, second)):
        os.utime(roads.stored, (age, age))
    first.open()
    monkeypatch.setattr(cache, "MAX_BYTES", 2 * first.stored.stat().st_size)
    third = opened("Weir")
    assert set(cache.folder().iterdir()) == {first.stored, third.stored}


def test_a_network_larger_than_the_cache_is_still_kept(opened, reads, monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 1)
    opened("Mill").open()
    assert reads == ["Mill"]


def test_a_portable_copy_keeps_the_cache_in_its_own_folder(tmp_path, monkeypatch):
    monkeypatch.delenv("TMTP_CACHE")
    monkeypatch.setenv("TMTP_HOME", str(tmp_path))
    assert cache.folder() == tmp_path / "roads"
