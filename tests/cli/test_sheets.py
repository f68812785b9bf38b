"""The commands ask and predict."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest

TWO = "node,label\ndee,choir\nZoë,chess\n"


def write(name, text, encoding="utf-8"):
    Path(name).write_text(text, encoding)


def read(name):
    return pd.read_csv(name, dtype=str, keep_default_na=False)


def fill(name, truth):
    book = openpyxl.load_workbook(name)
    header, *rows = book.active.iter_rows()
    assert [cell.value for cell in header[:2]] == ["node", "label"]
    for node, label, *_ in rows:
        assert label.value is None
        label.value = truth[node.value.replace("_x001B_", "\x1b")]
    book.save(name)
    return {row[0].value for row in rows}


def test_two_rounds_label_the_network(skmemc, truth):
    assert skmemc("ask edges.csv -n 3 -o round1.xlsx").status == 0
    first = fill("round1.xlsx", truth)
    assert skmemc("ask edges.csv --answers round1.xlsx -n 5 -o round2.xlsx").status == 0
    assert len(first | fill("round2.xlsx", truth)) == 8

    line = "predict edges.csv --answers round1.xlsx --answers round2.xlsx -o labels.csv"
    done = skmemc(f"{line} --plot picture.png")
    assert "from 8 answers" in done.out and "6  50%  chess" in done.out and "accuracy" in done.out
    labels = read("labels.csv")
    assert list(labels) == ["node", "label", "probability", "given", "label_as_written"]
    assert dict(zip(labels["node"].str.lstrip("'"), labels["label"], strict=True)) == truth
    assert {"'=A1", "007"} < set(labels["node"]) and (labels["given"] == "True").sum() == 8
    assert Path("picture.png").read_bytes().startswith(b"\x89PNG")
    assert skmemc(line).status == 0


def test_spellings_are_one_class_and_a_skip_is_not_asked_again(skmemc, truth):
    write("a.csv", "label;node\nКрасный;dee\nкрасный ;eve\nкрасный;cy\nskip;7\n;Zoe\n", "cp1251")
    done = skmemc("ask edges.csv --answers a.csv --encoding cp1251 -n 99 -o b.csv")
    assert done.err.count("'Красный' and 'красный' are taken for one class") == 1
    assert set(read("b.csv")["node"].str.lstrip("'")) == truth.keys() - {"dee", "eve", "cy", "7"}


def test_a_wrong_answer_is_pointed_out(skmemc, truth):
    pd.Series(truth | {"eve": "chess"}, name="label").rename_axis("node").to_csv("a.csv")
    out = skmemc("predict edges.csv --answers a.csv").out
    assert out.split("look wrong:\n")[1].startswith("  eve as chess (a.csv, line 12)")


def test_a_node_table_is_shown_and_gives_labels(skmemc):
    write("people.csv", "id,Label,age,side\ndee,Dee,30,1\nZoë,Zoë,40,2\ngus,=Gus,50,\n")
    table = "edges.csv --nodes people.csv --label-column side"
    assert skmemc(f"ask {table} --features age -n 99 -o a.csv").status == 0
    sheet = read("a.csv").set_index("node")
    assert sheet.loc["gus", ["label", "Label (table)", "age"]].tolist() == ["", "'=Gus", "50"]
    assert sheet.loc["eve", "labelled neighbours"] == "dee (1)" and "side" not in sheet
    assert skmemc(f"predict {table} --answers a.csv -o b.csv --features").status == 0
    assert read("b.csv").set_index("node")["label"][["eve", "007"]].tolist() == ["1", "2"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("ask edges.csv -o two.csv", "--output: two.csv exists"),
        ("ask edges.csv --answers two.csv -o two.csv --force", "--output: two.csv is one of"),
        ("ask edges.csv -o new.txt", "--output: new.txt must end in"),
        ("ask edges.csv -o nowhere/new.csv", "--output: nowhere is no folder"),
        ("ask edges.csv -o new.csv -n 0", "-n: needs a whole number"),
        ("ask gone.csv -o new.csv", "EDGES: gone.csv: No such file"),
        ("ask fans.csv -o new.csv", "--header"),
        ("ask edges.csv -o new.csv --weight strength", "--weight 'strength'"),
        ("ask edges.csv -o new.csv --label-column side", "--label-column needs a table"),
        ("ask edges.csv -o new.csv --nodes two.csv --features age", "--features: two.csv has no"),
        ("ask edges.csv -o new.csv --nodes two.csv --id-column x", "--id-column 'x'"),
        ("ask edges.csv -o new.csv --columns a b", "--columns 'a' 'b' must be"),
        ("ask edges.csv -o new.csv --communities 300", "--communities can be at most"),
        ("predict edges.csv -o new.csv", "Give --answers"),
        (
            "predict edges.csv --answers other.csv -o two.csv",
            "--output: two.csv exists, and is not as",
        ),
        ("predict edges.csv --answers dated.csv", "--answers: '2-Sep' in dated.csv, line 2"),
        (
            "predict edges.csv --answers two.csv --answers other.csv -o new.csv",
            "'dee' is 'choir' in two.csv, line 2, but 'chess' in other.csv, line 2",
        ),
        ("audit edges.csv --answers two.csv --journal two.csv", "--journal: two.csv is among"),
        ("label edges.csv --journal two.csv", "--journal: "),
    ],
)
def test_an_error_is_one_line_and_changes_no_file(skmemc, line, message):
    write("two.csv", TWO)
    write("other.csv", "node,label\ndee,chess\n")
    write("dated.csv", "node,label\n2-Sep,chess\n")
    write("fans.csv", "fan,idol\nann,bob\nbob,cy\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = skmemc(line)
    assert done.status in (1, 2) and message in done.err and done.err.count("\n") == 1
    assert {path: path.read_bytes() for path in Path().glob("[!.]*")} == before
