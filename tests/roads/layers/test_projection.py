import json
from pathlib import Path

import numpy as np
import pytest

from tmtp_desktop.model.errors import InputError
from tmtp_desktop.roads.layers import projection

# By pyproj: each system's text in ESRI's and OGC's spellings, and a point in it.
SYSTEMS = json.loads(Path(__file__).with_name("systems.json").read_text())
NEAR = {each["name"]: each for each in SYSTEMS if each["point"]}
OTHERS = {each["name"]: each for each in SYSTEMS if not each["point"]}
UTM_10 = NEAR["NAD83 / UTM zone 10N"]["texts"][0]


def check_places(project, name):
    system = NEAR[name]
    assert project(np.array([system["xy"]]))[0] == pytest.approx(system["point"], abs=1e-7)


@pytest.mark.parametrize("name", NEAR)
def test_a_system_is_read_from_its_text_to_a_centimetre(name):
    for text in NEAR[name]["texts"]:
        check_places(projection.by_text(text), name)


@pytest.mark.parametrize(
    ("code", "name"),
    [
        (26910, "NAD83 / UTM zone 10N"),
        (25832, "ETRS89 / UTM zone 32N"),
        (7855, "GDA2020 / MGA zone 55"),
        (28356, "GDA94 / MGA zone 56"),
        (31983, "SIRGAS 2000 / UTM zone 23S"),
    ],
)
def test_utm_on_a_national_datum_is_known_by_its_code(code, name):
    check_places(projection.by_code(code), name)


def test_a_code_that_is_not_listed_is_read_from_its_text():
    name = "NAD83 / Florida East (ftUS)"
    check_places(projection.by_code(2236, name, NEAR[name]["texts"][1]), name)


def test_a_zone_is_enough():
    check_places(projection.utm(23, is_south=True), "SIRGAS 2000 / UTM zone 23S")


@pytest.mark.parametrize("name", OTHERS)
def test_a_far_datum_or_another_method_is_refused(name):
    for text in OTHERS[name]["texts"]:
        with pytest.raises(InputError, match="EPSG:4326"):
            projection.by_text(text)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("]],PRIMEM", "],TOWGS84[-191.9,-39.3,-111.5]],PRIMEM"),
        ('"Greenwich",0.0', '"Paris",2.337'),
        ('PARAMETER["Scale_Factor",0.9996],', ""),
        ("Transverse_Mercator", "Cassini"),
        ("1.0]]", '1.0],AXIS["Westing",WEST]]'),
    ],
)
def test_a_familiar_name_does_not_excuse_other_parameters(old, new):
    with pytest.raises(InputError, match="NAD_1983_UTM_Zone_10N"):
        projection.by_text(UTM_10.replace(old, new))
