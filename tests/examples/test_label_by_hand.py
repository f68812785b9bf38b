"""Drive the real process through its standard input and output."""

import csv
import subprocess
import sys
from itertools import combinations
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "examples" / "label_by_hand.py"
CLUBS = {"chess": ["=A1", "007", "7", "Zoë", "Lee, Ann"], "-1": ["@bo", "cy", "NA", "dee", "eve"]}
TRUTH = {name: club for club, names in CLUBS.items() for name in names}


def start(*arguments):
    return subprocess.Popen(
        [sys.executable, "-X", "utf8", SCRIPT, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )


def question(process):
    """Read up to the next prompt, and return the node and all that was shown."""
    shown = ""
    while not shown.endswith("or quit: "):
        character = process.stdout.read(1)
        assert character, shown
        shown += character
    return shown.split("Node: ")[1].splitlines()[0], shown


def test_answers_survive_a_kill_and_end_in_a_safe_table(tmp_path):
    edges = tmp_path / "clubs.csv"
    with edges.open("w", newline="", encoding="utf-8") as file:
        pairs = [pair for names in CLUBS.values() for pair in combinations(names, 2)]
        csv.writer(file).writerows([*pairs, ("7", "cy")])

    asked = []
    with start(edges) as process:
        for answer in (TRUTH.get, lambda node: "skip", TRUTH.get):
            asked.append(question(process)[0])
            print(answer(asked[-1]), file=process.stdin, flush=True)
        question(process)
        process.kill()
    with start(edges) as process:
        for _ in range(4):
            asked.append(question(process)[0])
            print(TRUTH[asked[-1]], file=process.stdin, flush=True)
        node, shown = question(process)
        output, _ = process.communicate("\nquit\n")

    assert process.returncode == 0, output
    assert "6 answers" in output
    assert len(set(asked)) == 7
    assert f"Guess: {TRUTH[node]} (" in shown
    assert "Errors likely left" in shown
    mate = next(name for name in asked[:1] + asked[2:] if TRUTH[name] == TRUTH[node])
    assert f"{mate} ({TRUTH[mate]})" in shown

    with open(f"{edges}.labels.csv", newline="", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert {"'=A1", "'@bo", "007", "7"} <= {row["node"] for row in rows}
    table = {row["node"].lstrip("'"): row for row in rows}
    assert {name: row["label"].lstrip("'") for name, row in table.items()} == TRUTH
    assert {name for name, row in table.items() if row["given"] == "True"} == set(asked) - {
        asked[1]
    }
    assert float(table[asked[0]]["probability"]) == 1


def test_a_doubt_is_a_message_and_an_argument_settles_it(tmp_path):
    edges = tmp_path / "fans.csv"
    edges.write_text("fan,idol\nann,bob\nbob,cy\n")
    output, _ = start(edges).communicate("")
    assert "--header" in output and "Traceback" not in output
    output, _ = start(edges, "--header").communicate("")
    assert "of 3" in output and "0 answers" in output
