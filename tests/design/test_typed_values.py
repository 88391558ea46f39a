"""What is unambiguous is read, and what is a likely slip is refused by its size."""

import pytest
from helpers.common import road_bridge

from skewback.design import InputError, from_data, load
from skewback.design.slips import doubtful_values
from skewback.design.units import METRIC_FACTORS, convert

LINING = {"type": "lining", "thickness": 0.15, "unit_weight": 24, "bonded": False, "seated": True}
LINING |= {"interface_friction": 0.5}


@pytest.mark.parametrize(
    ("text", "base", "expected"),
    [
        *((text, "kN", 60) for text in ("60 KN", "60kn", "60 Kn", "60 kN.", "0.06 MN")),
        *((text, "kN", 58.8399) for text in ("6 T", "6 Te", "6 Tonnes", "6 Mg", "6000 KG")),
        *((text, "MPa", 5) for text in ("5 MPA", "5 mpa", "5 Mpa", "5 N/MM2", "5 n/mm²", "5000 KPA")),
        *((text, "kN/m^3", 22) for text in ("22 KN/M3", "22 kN m-3", "22 kNm⁻³", "22 kN per m3")),
        *((text, "m", 0.6) for text in ("600 MM", "0.6 M", "60 CM", "0.6 Metres")),
        *((text, "m", 1.3716) for text in ("4'6\"", "4' 6\"", "4'-6\"", "4′6″", "4’6”", "4'6''", "4'6")),
        *((text, "m", 1.3716) for text in ("4 ft 6 in", "4FT 6IN", "4 ft. 6 ins.", '54"', "4.5'", "54 in.")),
        *((text, "m", 0.1143) for text in ('4 1/2"', "4½ in", '4-1/2"', "0'4 1/2\"")),
        ("-1'6\"", "m", -0.4572),
        ("30º", "degree", 30),
    ],
)
def test_what_is_unambiguous_is_read(text, base, expected):
    assert convert(text, base) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "base"),
    [
        *(
            (text, "m")
            for text in ("4'16\"", "4.5'6\"", "1'200", '41/2"', "4 6", "1/2", '"', "4 m 6 in", "9 degF")
        ),
        *((text, "kN") for text in ("6 MG", "6 mn", "20 cwt", "4'6\"")),
    ],
)
def test_what_is_ambiguous_is_not(text, base):
    with pytest.raises(ValueError):
        convert(text, base)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loads.axles": ["6 mg"]}, 'axles.1: .*did you mean "t"'),
        ({"loads.axles": ["60 mN"]}, "axles.1: .*too small"),
        ({"loads.axles": ["6 grain"]}, "axles.1: .*too small"),
        ({"loads.axles": ["60 N"]}, 'axles.1: .*did you mean "60 kN"'),
        ({"loads.axles": ["40 kg"]}, "axles.1: .*too small"),
        ({"loads.position": "2.5 km"}, 'position: .*did you mean "2.5 m"'),
        ({"arch.springing_step": "20 µm"}, "springing_step: .*too small"),
        ({"loads.axles": ["6000 g"]}, 'axles.1: .*did you mean "6000 kg"'),
        ({"loads.axles": [6e-8]}, "axles.1: .*too small"),
        ({"loads.axles": [60, "6 oz"], "loads.spacing": [1.2]}, "axles.2: .*too small"),
        ({"loads.axles": [60_000]}, "axles.1: .*too large"),
        ({"loads.uniform": "5 Pa"}, 'uniform: .*did you mean "5 kPa"'),
        ({"loads": [{"acceleration": "2 mm/s^2"}]}, "acceleration: .*too small"),
        ({"masonry.strength": "5.5 mPa"}, 'strength: .*did you mean "MPa"'),
        ({"masonry.strength": "5.5 kPa"}, 'strength: .*did you mean "5.5 MPa"'),
        ({"masonry.strength": "5.5 N/m2"}, "strength: .*too small"),
        ({"masonry.unit_weight": "22 kg/m3"}, 'unit_weight: .*did you mean "22 kN/m3"'),
        ({"masonry.unit_weight": 140}, 'masonry.unit_weight: .*did you mean "140 pcf"'),
        ({"fill.unit_weight": 110}, 'fill.unit_weight: .*did you mean "110 pcf"'),
        ({"fill.backing": {"height": 1, "unit_weight": 130}}, "backing.unit_weight: .*too large"),
        ({"abutment": {"height": 3, "unit_weight": 150}}, "abutment.unit_weight: .*too large"),
        ({"measures": [LINING | {"unit_weight": 150}]}, "unit_weight: .*too large"),
        ({"abutment": {"height": 3, "width": 200}}, "abutment.width: .*too large"),
        ({"masonry.friction": "0.6 %"}, "friction: .*as in 0.6"),
        ({"fill.unit_weight": "18 N/m3"}, 'unit_weight: .*did you mean "18 kN/m3"'),
        ({"fill.cover": "0.5 mm"}, 'cover: .*did you mean "0.5 m"'),
        ({"arch.thickness": "0.6 mm"}, 'thickness: .*did you mean "0.6 m"'),
        ({"arch.thickness": "600 Mm"}, 'thickness: .*did you mean "mm"'),
        ({"arch.mortar_loss": {"intrados": "20 nm"}}, "intrados: .*too small"),
        ({"arch.mortar_loss": {"intrados": "0.02 mm"}}, "intrados: .*too small"),
        ({"factors.masonry": [1, 35]}, "factors.masonry.2: .*decimal point"),
        ({"factors.fill": [1, 5]}, "factors.fill.2: .*decimal point"),
        ({"factors.live": "1.5 %"}, "factors.live: .*too small"),
        ({"loads.factor": 15}, "factor: .*too large"),
        ({"measures": [LINING | {"thickness": 150}]}, 'thickness: .*did you mean "150 mm"'),
        ({"walls": {"surcharge": "10 N/m2"}}, 'surcharge: .*did you mean "10 kPa"'),
        ({"walls": {"surcharge": 0.01}}, "surcharge: .*too small"),
        ({"walls": {"unit_weight": "22 kg/m3"}}, 'unit_weight: .*did you mean "22 kN/m3"'),
        ({"abutment": {"height": 3, "unit_weight": "22 kg/m3"}}, 'unit_weight: .*did you mean "22 kN/m3"'),
        ({"arch.width": 7, "carriageway": {"width": 6, "cracks": ["2.4 mm"]}}, 'did you mean "2.4 m"'),
        ({"abutment": {"height": 3, "water_level": -500}}, 'water_level: .*did you mean "-500 mm"'),
        ({"abutment": {"height": 3, "bearing_pressure": "300 MPa"}}, 'did you mean "300 kPa"'),
    ],
)
def test_a_slip_is_refused_by_its_size(changes, message):
    with pytest.raises(InputError, match=message):
        road_bridge(changes)


@pytest.mark.parametrize(
    ("span", "unit_weight", "axle"),
    [
        (0.15, "120 kg/m3", "2 g"),
        (0.4, 6, "50 g"),
        (0.5, 111, "1 kg"),
        (20, 72, 100),
        (1, 20, "1 N"),
        (3, 22, "5 kg"),
        (90, 26, 1),
        (30, 22, 0.7),
    ],
)
def test_models_and_unit_loads_are_no_slips(span, unit_weight, axle):
    arch = {"shape": "circular", "span": span, "rise": span / 4, "thickness": span / 15}
    design = from_data({"arch": arch, "masonry": {"unit_weight": unit_weight}, "loads": [{"axles": [axle]}]})
    assert not doubtful_values(design)


@pytest.mark.parametrize("thickness", [13.5, {"crown": 9, "springing": 13.5}, {"spline": [1, 13.5, 1]}])
def test_a_ring_in_inches_is_warned_of(thickness):
    (doubt,) = doubtful_values(road_bridge({"arch.span": 20, "arch.thickness": thickness}))
    assert doubt.startswith("arch.thickness: ") and '"13.5 in"' in doubt


def test_a_name_is_no_quantity():
    assert road_bridge({"name": "12 km"}).name == "12 km"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"masonry.unit_weight": 2.2}, '"2.2 t/m3"'),
        ({"masonry.strength": 0.005}, '"0.005 GPa"'),
        ({"factors.fill": [1, 2]}, "if 1.2 was meant"),
        ({"fill.dispersal": 0.5}, '"0.5 rad"'),
    ],
)
def test_a_plain_number_that_can_only_harm_is_warned_of(changes, words):
    (doubt,) = doubtful_values(road_bridge(changes))
    assert words in doubt


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        (r'points = "C:\Users\me\p.csv"', "with /.*single quotes"),
        (r'points = "..\scans\p.csv"', "with /.*single quotes"),
        (r'points = "surveys\north\table.csv"', "with /.*single quotes"),
        ('rise = "4\'6""', "4 ft 6 in"),
        ("rise = 4'6\"", "4 ft 6 in"),
        ("rise = “2 m”", "curled"),
        ("rise = 2,5", "decimal point"),
        ("rise = .5", "digit on each side"),
        ("rise = 2 m", "straight quotes"),
        ("rise =", "give the key a value"),
        ("shape = 2", "given twice"),
    ],
)
def test_a_line_that_is_not_toml_gets_its_own_cure(tmp_path, line, cure):
    (tmp_path / "a.toml").write_text(f'[arch]\nshape = "surveyed"\n{line}\n', encoding="utf-8")
    with pytest.raises(InputError, match=cure):
        load(tmp_path / "a.toml")


@pytest.mark.parametrize("base", METRIC_FACTORS)
def test_the_units_that_are_read_without_pint_agree_with_it(base):
    """A full stop after a unit sends it to Pint."""
    for unit in {unit for units in METRIC_FACTORS.values() for unit in units}:
        if unit in METRIC_FACTORS[base]:
            assert convert(f"1 {unit}.", base) == pytest.approx(convert(f"1 {unit}", base), rel=1e-14)
        else:
            for text in (f"1 {unit}", f"1 {unit}."):
                with pytest.raises(ValueError, match="wrong kind"):
                    convert(text, base)
