"""The raw reader agrees with a full decoder, and no bytes can do more than be refused."""

import dataclasses
import importlib
import random

import numpy as np
import pytest
from autoware_layout import STORE, TYPES
from bridge_messages import START, Bench, odometry, plain_message
from hypothesis import given, settings
from hypothesis import strategies as st
from rosbags.highlevel import AnyReader
from rosbags.interfaces import Nodetype

from lsf_ldws_common.messages import seconds
from vehicle_bridge.definitions import RAW_TYPE_HASHES, can_read_raw, message_class
from vehicle_bridge.incoming.converters.raw_objects import RAW_READERS
from vehicle_bridge.incoming.plain import ConversionError, Converted, Refused, Time
from vehicle_bridge.incoming.registry import KINDS_BY_NAME

each_kind = pytest.mark.parametrize("kind", TYPES)
seeded = settings(max_examples=150, derandomize=True, deadline=None, database=None)
seeds = st.integers(0, 2**32)


def any_value(chance, node, detail):
    """Random contents. Lists of 0 to 3 and texts of 0 to 9 bytes bring every alignment about."""
    if node is Nodetype.NAME:
        fields = STORE.fielddefs[detail][1]
        return STORE.types[detail](*(any_value(chance, *field) for _, field in fields))
    if node is Nodetype.SEQUENCE:
        return [any_value(chance, *detail[0]) for _ in range(chance.randrange(4))]
    if node is Nodetype.ARRAY:
        (_, (base, _)), length = detail
        return np.frombuffer(chance.randbytes(length), np.uint8).astype(base)
    return {
        "string": lambda: "".join(chance.choices("map_é", k=chance.randrange(10))),
        "bool": lambda: chance.choice([False, True]),
        "uint8": lambda: chance.choice([0, 1, 2, 2, 11, 12, 255]),
        "int32": lambda: chance.randrange(-(2**31), 2**31),
        "uint32": lambda: chance.randrange(2**32),
    }.get(detail[0], lambda: chance.uniform(-100, 100))()


def any_message(kind, seed):
    return any_value(random.Random(seed), Nodetype.NAME, TYPES[kind])


def encoded(kind, message, **options):
    return bytes(STORE.serialize_cdr(message, TYPES[kind], **options))


def contents(scan):
    """Comparable even where a value is NaN."""
    return repr(dataclasses.replace(scan, stamp=seconds(scan.stamp)))


def fully_decoded(kind, data):
    return contents(KINDS_BY_NAME[kind].read(STORE.deserialize_cdr(data, TYPES[kind])))


@each_kind
def test_the_full_decoder_has_autowares_own_definition(kind):
    assert STORE.hash_rihs01(TYPES[kind]) == RAW_TYPE_HASHES[TYPES[kind]]


@each_kind
@seeded
@given(seed=seeds, little_endian=st.booleans(), padding=st.integers(0, 3))
def test_any_message_reads_as_a_full_decoder_reads_it(kind, seed, little_endian, padding):
    data = encoded(kind, any_message(kind, seed), little_endian=little_endian)
    assert contents(RAW_READERS[kind](data + bytes(padding))) == fully_decoded(kind, data)


@each_kind
def test_a_message_cut_anywhere_or_lengthened_is_refused(kind):
    message = next(m for seed in range(99) if len((m := any_message(kind, seed)).objects) == 2)
    data = encoded(kind, message)
    for damaged in (*(data[:length] for length in range(len(data))), data + bytes(4)):
        with pytest.raises(ConversionError):
            RAW_READERS[kind](damaged)


def altered(data, seed):
    """Most bytes are covariances, so aim at those that are small numbers, as counts are."""
    chance, damaged = random.Random(seed), bytearray(data)
    small = [index for index, byte in enumerate(data) if 0 < byte < 4]
    for _ in range(chance.randint(1, 3)):
        near = chance.choice(small) + chance.randrange(4)
        index = chance.choice([min(near, len(data) - 1), chance.randrange(len(data))])
        damaged[index] = chance.choice([0, 1, 2, 0x7F, 0xFF, chance.randrange(256)])
    return bytes(damaged)


@each_kind
@settings(seeded, max_examples=400)
@given(seed=seeds)
def test_altered_bytes_are_refused_or_read_as_a_full_decoder_reads_them(kind, seed):
    data = altered(encoded(kind, any_message(kind, seed)), seed)
    try:
        scan = RAW_READERS[kind](data)
    except ConversionError:
        return
    assert contents(scan) == fully_decoded(kind, data)


@each_kind
@seeded
@given(seed=seeds)
def test_no_altered_message_raises_in_the_bridge(kind, seed):
    message, now = any_message(kind, seed), Time.at(START)
    message.header.frame_id = "map"
    message.header.stamp.sec, message.header.stamp.nanosec = now.sec, now.nanosec
    rig = Bench(plain_message, [kind, "odometry"], {})
    rig.send("odometry", odometry())
    [output] = rig.bridge.convert(f"/{kind}", altered(encoded(kind, message), seed), START)
    assert isinstance(output, (Converted, Refused))


def test_a_recording_reads_as_its_own_definitions_read_it(data):
    with AnyReader([data / "bags" / "autoware_jam"]) as bag:
        [topic] = [each for each in bag.connections if each.msgtype == TYPES["tracked_objects"]]
        assert topic.digest == RAW_TYPE_HASHES[topic.msgtype]
        for _, _, raw in list(bag.messages([topic]))[::10]:
            full = KINDS_BY_NAME["tracked_objects"].read(bag.deserialize(raw, topic.msgtype))
            assert contents(RAW_READERS["tracked_objects"](bytes(raw))) == contents(full)


@each_kind
@pytest.mark.upstream("autoware_perception_msgs")
@seeded
@given(seed=seeds)
def test_what_rclpy_encodes_reads_as_rclpy_reads_it(kind, seed):
    wire, real = importlib.import_module("rclpy.serialization"), message_class(TYPES[kind], "")
    message = wire.deserialize_message(encoded(kind, any_message(kind, seed)), real)
    assert can_read_raw(TYPES[kind], real)
    raw = RAW_READERS[kind](wire.serialize_message(message))
    assert contents(raw) == contents(KINDS_BY_NAME[kind].read(message))


@each_kind
@pytest.mark.upstream("autoware_perception_msgs")
def test_a_field_added_deep_in_the_definition_turns_raw_reading_off(kind, monkeypatch):
    shape = message_class("autoware_perception_msgs/msg/Shape", "")
    fields = {**shape.get_fields_and_field_types(), "colour": "uint8"}
    monkeypatch.setattr(shape, "get_fields_and_field_types", lambda: fields)
    assert not can_read_raw(TYPES[kind], message_class(TYPES[kind], ""))


@pytest.mark.ros
def test_another_class_under_the_same_name_is_not_read_raw():
    other = message_class("lsf_ldws/msg/ObjectList", "")
    assert not can_read_raw(TYPES["tracked_objects"], other)
