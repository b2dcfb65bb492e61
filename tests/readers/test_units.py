import pytest

from cozeb.readers.units import named_unit, units_in


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Load (kW)", "kW"),
        ("LoadkWh", "kWh"),
        ("Use (k Wh)", "kWh"),
        ("kilowatt-hours", "kWh"),
        ("Mean kWh/h", "kW"),
        ("Heat kWth", "kW"),
        ("power_w", "W"),
        ("Site demand (Watts)", "W"),
        ("Site total watts", "W"),
        ("Electricity:Facility [J](Hourly)", "J"),
        ("Gas kBtu/hr", "kBtu/h"),
        ("Building 2 kWh", "kWh"),
        ("Block J", None),
        ("USD/kWh", None),
        ("Price per kWh", None),
        ("kWh/m2", None),
        ("pv_100kw", None),
    ],
)
def test_units_in_headings(text, unit):
    assert [found.name for found in units_in(text)] == ([unit] if unit else [])


@pytest.mark.parametrize(
    ("name", "factor"), [("ton", 3.51685), ("therms", 29.3071), ("kBtu", 0.293071), ("GJ", 277.778)]
)
def test_conversion_factors(name, factor):
    assert named_unit(name).factor == pytest.approx(factor, rel=1e-5)
