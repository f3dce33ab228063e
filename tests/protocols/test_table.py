"""Each protocol in the table brings all its parts."""

from importlib import import_module

import pytest

from config.devices import kind_for
from config.protocols import PROTOCOLS
from config.tags import PLACE_KEYS
from config.wording import keys_of
from edge.tools.commissioning.hints import Hints
from tests.config.plants import SMALL, edited, errors


@pytest.mark.parametrize("name", PROTOCOLS)
def test_it_has_a_module_in_each_layer(name):
    kinds = import_module(f"config.protocols.{name}").DEVICES
    assert {kind.family for kind in kinds} == {name}
    for kind in kinds:
        assert not kind.__abstractmethods__
        assert {"protocol", "timeout"} <= keys_of(kind).keys()
        assert set(kind.tag_keys) <= PLACE_KEYS.keys()
        assert kind.called
        assert all(kind_for(word) is kind for word in keys_of(kind)["protocol"].__args__)
    assert callable(import_module(f"drivers.{name}.driver").connect)
    assert callable(import_module(f"simulators.virtual_plc.{name}").serve)
    assert isinstance(import_module(f"edge.tools.commissioning.hints.{name}").HINTS, Hints)


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("D100", "must be a whole number, not 'D100'"),
        ("1.5", "must be a whole number, not 1.5"),
        ("true", "must be a number, not true"),
        ("-1", "must be at least 0, not -1"),
        ("'-1'", "must be at least 0, not '-1'"),
    ],
)
def test_a_modbus_address_is_a_number_though_others_may_be_text(tmp_path, address, message):
    text = edited(SMALL, ("address: 10", f"address: {address}"))
    assert errors(tmp_path, text) == [f"p.yaml:9: tags.inflow.address: {message}"]
