"""Bags in every layout, whole and damaged."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from proving_ground.bags.layout import find_bags
from proving_ground.bags.message_types import MessageTypes, MissingDefinitionError
from proving_ground.bags.reader import Bag
from proving_ground.bags.writer import BagWriter
from proving_ground.errors import InputError

TEXT = "std_msgs/msg/String"
FORMATS = [
    ("mcap", "none"),
    ("mcap", "storage"),
    ("mcap", "file"),
    ("mcap", "message"),
    ("sqlite3", "none"),
    ("sqlite3", "file"),
    ("sqlite3", "message"),
]


def text_of(number):
    """Some are longer than a database page, and none compresses to nothing."""
    return str(7**number % 10**60) * (120 if number % 10 == 0 else 4)


def write_texts(path, storage="mcap", compression="none", numbers=range(50)):
    with BagWriter(path, storage=storage, compression=compression) as writer:
        writer.add_topic("/text", TEXT, latched=True)
        for number in numbers:
            writer.write("/text", TEXT, number, data=text_of(number))
    return next(file for file in path.iterdir() if file.name != "metadata.yaml")


def read_numbers(path):
    with Bag(path) as bag:
        messages = list(bag.messages(["/text"]))
        assert all(message.data == text_of(time) for time, _, message in messages)
        assert bag.topics["/text"].latched
        return [time for time, _, _ in messages], bag.warnings


def snapshot(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.mark.parametrize(("storage", "compression"), FORMATS)
def test_a_folder_a_bare_file_and_a_folder_without_metadata_read_alike(
    tmp_path, storage, compression
):
    folder = tmp_path / "drive"
    file = write_texts(folder, storage, compression)
    whole = (list(range(50)), [])
    assert read_numbers(folder) == read_numbers(folder / "metadata.yaml") == whole
    (folder / "metadata.yaml").unlink()
    before = snapshot(tmp_path)
    assert read_numbers(folder) == read_numbers(file) == whole
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(("storage", "compression"), FORMATS)
def test_a_truncated_bag_is_read_up_to_the_damage(tmp_path, storage, compression):
    file = write_texts(tmp_path / "drive", storage, compression, range(2500))
    content = file.read_bytes()
    for kept in (0.45, 0.9):
        file.write_bytes(content[: int(len(content) * kept)])
        numbers, warnings = read_numbers(file.parent)
        assert numbers == list(range(len(numbers)))
        assert (kept - 0.15) * 2500 < len(numbers) <= 2500
        assert warnings == [f"{file.name} is truncated or damaged: it is read up to the damage"]


def test_damage_in_the_middle_keeps_what_came_before(tmp_path):
    file = write_texts(tmp_path / "drive", "mcap", "storage", range(2500))
    content = bytearray(file.read_bytes())
    middle = len(content) * 2 // 3
    content[middle : middle + 9000] = bytes(9000)
    file.write_bytes(content)
    numbers, warnings = read_numbers(file)
    assert 500 < len(numbers) < 2500
    assert "damaged" in warnings[0]


def test_the_parts_of_a_split_bag_come_in_order_and_a_ruined_part_is_named(tmp_path):
    folder = tmp_path / "split"
    folder.mkdir()
    for part in range(12):
        file = write_texts(tmp_path / str(part), numbers=range(part * 3, part * 3 + 3))
        file.rename(folder / f"split_{part}.mcap")
    (folder / "split_12.mcap").touch()
    assert read_numbers(folder) == (
        list(range(36)),
        ["split_12.mcap is truncated or damaged: it is left out"],
    )


def test_messages_left_in_the_write_ahead_log_are_read(tmp_path):
    file = write_texts(tmp_path / "recording", "sqlite3")
    with closing(sqlite3.connect(file)) as database:
        database.execute("PRAGMA journal_mode=WAL")
        database.execute("INSERT INTO messages SELECT 99, 1, 49, data FROM messages WHERE id=50")
        database.commit()
        killed = shutil.copytree(file.parent, tmp_path / "killed")
    before = snapshot(killed)
    assert read_numbers(killed) == ([*range(50), 49], [])
    assert snapshot(killed) == before


def test_a_folder_name_with_punctuation_is_no_damage(tmp_path):
    write_texts(tmp_path / "drive", "sqlite3")
    renamed = (tmp_path / "drive").rename(tmp_path / "run #2 at 50%?")
    assert read_numbers(renamed) == (list(range(50)), [])


@pytest.mark.parametrize("metadata", ["", "a: [", "- 1", "rosbag2_bagfile_information: 3"])
def test_ruined_metadata_is_only_a_warning(tmp_path, metadata):
    write_texts(tmp_path / "drive")
    (tmp_path / "drive/metadata.yaml").write_text(metadata)
    numbers, warnings = read_numbers(tmp_path / "drive")
    assert len(numbers) == 50
    assert "metadata.yaml is unreadable" in warnings[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [(None, "does not exist"), (b"", "is empty"), (b"t,x\n", "neither"), (b"#ROSBAG V2", "ROS 1")],
)
def test_what_is_not_a_bag_is_named_as_such(tmp_path, content, words):
    if content is not None:
        (tmp_path / "drive.mcap").write_bytes(content)
    with pytest.raises(InputError, match=words):
        Bag(tmp_path / "drive.mcap")


def test_a_folder_of_bags_is_searched(tmp_path):
    write_texts(tmp_path / "monday/bag")
    write_texts(tmp_path / "tuesday/bag")
    (tmp_path / "notes").mkdir()
    assert find_bags(tmp_path) == [tmp_path / "monday/bag", tmp_path / "tuesday/bag"]
    assert len(read_numbers(tmp_path / "monday")[0]) == 50
    with pytest.raises(InputError, match="holds 2 bags"):
        Bag(tmp_path)


def test_the_writer_leaves_an_existing_recording_alone(tmp_path):
    write_texts(tmp_path / "drive")
    with pytest.raises(InputError, match="exists"):
        BagWriter(tmp_path / "drive")


def test_a_message_that_does_not_fit_its_type_is_left_out_with_a_warning(tmp_path):
    with BagWriter(tmp_path / "drive") as writer:
        writer.add_topic("/text", TEXT, latched=True)
        writer.write_serialized("/text", TEXT, 0, b"\x00\x01\x00\x00\xff\xff")
        writer.write("/text", TEXT, 1, data=text_of(1))
    numbers, warnings = read_numbers(tmp_path / "drive")
    assert numbers == [1]
    assert "/text has messages that are damaged" in warnings[0]


def test_missing_definitions_come_from_a_checkout_or_a_sourced_ros(tmp_path, monkeypatch):
    checkout = tmp_path / "prefix/share/acme_msgs"
    (checkout / "msg").mkdir(parents=True)
    (checkout / "package.xml").write_text("<package><name>acme_msgs</name></package>")
    (checkout / "msg/Reading.msg").write_text("std_msgs/Header header\nPart[] parts\n")
    (checkout / "msg/Part.msg").write_text("float64 value\n")
    renamed = shutil.copytree(checkout, tmp_path / "src/acme-main")
    with BagWriter(tmp_path / "b", storage="sqlite3", types=MessageTypes([renamed])) as writer:
        writer.write("/reading", "acme_msgs/msg/Reading", 1, parts=[{"value": 2.5}])
        writer.write("/pedals", "lsf_ldws/msg/PedalState", 2, brake=0.5)
    with closing(sqlite3.connect(tmp_path / "b/b.db3")) as database, database:
        database.execute("DELETE FROM message_definitions")

    def first(topic, *msg_paths):
        with Bag(tmp_path / "b", msg_paths) as bag:
            return next(bag.messages([topic]))[2]

    monkeypatch.delenv("AMENT_PREFIX_PATH", raising=False)
    assert first("/pedals").brake == 0.5
    with pytest.raises(MissingDefinitionError, match=r"acme_msgs/msg/Reading.*--msg-path"):
        first("/reading")
    assert first("/reading", tmp_path / "src").parts[0].value == 2.5
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path / "prefix"))
    assert first("/reading").parts[0].value == 2.5


def test_every_bag_written_by_others_is_read_whole(data):
    bags = find_bags(data / "bags")
    assert len(bags) == 15
    for path in bags:
        with Bag(path) as bag:
            times = [record.time for record in bag.records(bag.topics)]
            assert len(times) == sum(topic.count for topic in bag.topics.values()), path
            assert times == sorted(times)
            assert not bag.warnings
