"""For test/mutate: print the mutants that are neither killed nor known to change nothing."""

import sys
from collections import Counter
from fnmatch import fnmatch
from pathlib import Path

from mutmut.__main__ import SourceFileMutationData, status_by_exit_code, walk_mutatable_files
from mutmut.mutation.diff_apply import get_diff_for_mutant

EQUIVALENT = Path(__file__).with_name("mutate_equivalent.txt")


def listed_changes():
    """Each paragraph is a reason, in lines that begin with #, and then a change."""
    changes = set()
    for paragraph in EQUIVALENT.read_text(encoding="utf-8").strip().split("\n\n"):
        change = "\n".join(line for line in paragraph.splitlines() if not line.startswith("#"))
        if not paragraph.startswith("#"):
            sys.exit(f"{EQUIVALENT.name}: no reason is given for\n{change}")
        changes.add(change)
    return changes - {""}


def change_of(name, path):
    """The function and its changed lines, which outlast the mutant's number."""
    function = name.partition("__mutmut_")[0].replace(".x_", ".").replace(".xǁ", ".")
    diff = get_diff_for_mutant(name, path=path).splitlines()[2:]
    lines = [f"{line[0]} {line[1:].strip()}" for line in diff if line[0] in "+-"]
    return "\n".join([function.replace("ǁ", "."), *lines])


def verdicts(patterns):
    for path in walk_mutatable_files():
        data = SourceFileMutationData(path=path)
        data.load()
        for name, code in data.exit_code_by_key.items():
            if code is not None or any(fnmatch(name, pattern) for pattern in patterns or ["*"]):
                yield name, path, status_by_exit_code[code]


def main(patterns):
    listed, seen, counts = listed_changes(), set(), Counter(killed=0, equivalent=0, left=0)
    for name, path, status in verdicts(patterns):
        if status == "killed":
            counts["killed"] += 1
            continue
        seen.add(change := change_of(name, path))
        if status == "survived" and change in listed:
            counts["equivalent"] += 1
        else:
            counts["left"] += 1
            print(f"# {name}: {status}\n{change}\n")
    if not patterns:
        for change in sorted(listed - seen):
            print(f"# No longer needed in {EQUIVALENT.name}:\n{change}\n")
    print(f"{counts.total()} mutants:", ", ".join(f"{n} {kind}" for kind, n in counts.items()))
    return int(counts["left"] > 0 or not counts["killed"])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
