import argparse
import importlib
import shlex

import pytest

from proving_ground import cli, commands
from proving_ground.commands import reflector


@pytest.mark.parametrize("name", commands.NAMES)
def test_the_help_of_each_command_shows_examples_that_parse(name, capsys):
    with pytest.raises(SystemExit, match=r"^0$"):
        cli.main([name, "--help"])
    examples = capsys.readouterr().out.partition("examples:\n")[2].splitlines()
    assert examples
    parser = argparse.ArgumentParser()
    importlib.import_module(f"proving_ground.commands.{name}").add_arguments(parser)
    for example in examples:
        program, command, *words = shlex.split(example, comments=True)
        assert (program, command) == ("lsf-ldws", name)
        parser.parse_args(words)


@pytest.mark.parametrize("words", [[], ["drive"], ["demo", "--fast"]])
def test_a_wrong_command_line_is_bad_input(words):
    with pytest.raises(SystemExit, match=r"^2$"):
        cli.main(words)


@pytest.mark.parametrize(
    ("error", "code", "sentence"),
    [
        (KeyboardInterrupt(), 130, "interrupted"),
        (OSError(28, "No space left on device", "lsf.csv"), 2, "lsf.csv: No space left on device"),
        (ModuleNotFoundError(name="rosbags.rosbag2"), 2, "the Python package rosbags is missing"),
    ],
)
def test_what_stops_a_command_is_told_in_one_line(error, code, sentence, monkeypatch, capsys):
    def run(_):
        raise error

    monkeypatch.setattr(reflector, "run", run)
    assert cli.main(["reflector", "--frequency", "77"]) == code
    (line,) = capsys.readouterr().err.strip().splitlines()
    assert line.startswith(f"lsf-ldws: {sentence}")
