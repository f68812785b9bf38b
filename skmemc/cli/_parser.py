"""The commands and their flags. Nothing slow is imported here, so ``--help`` answers at once."""

from argparse import (
    ArgumentParser,
    BooleanOptionalAction,
    RawDescriptionHelpFormatter,
)
from typing import Any, NoReturn

import skmemc
from skmemc.cli._flags import EDGE_FLAGS, NODE_FLAGS
from skmemc.cli._serve_flags import add_serve_flags
from skmemc.cli._terminal import notice
from skmemc.cli._values import at_least, column, delimiter, encoding, number, path

_FORCE = "replace the output even if someone has changed it"
# Each command's line in the list of commands, its description, and its example.
_COMMANDS = {
    "label": (
        "answer questions in the terminal",
        "Ask in the terminal about one node at a time.\n\n"
        "Type a class or its number, or skip, undo or quit. Every answer is in the journal\n"
        "before the next question, and the same command resumes.",
        "  skmemc label edges.csv --journal answers.jsonl",
    ),
    "ask": (
        "write questions to a spreadsheet",
        "Write a batch of questions to a sheet.\n\n"
        'Fill in its column "label", or write skip there, and give it back with --answers.',
        "  skmemc ask edges.csv -n 20 -o round1.xlsx\n"
        "  skmemc ask edges.csv --answers round1.xlsx -n 20 -o round2.xlsx",
    ),
    "predict": (
        "write a label for every node",
        "Label every node from the answers so far.\n\n"
        "Print the classes' sizes, the model's estimate of its accuracy, and the answers\n"
        "that look wrong.",
        "  skmemc predict edges.csv --answers round1.xlsx --answers round2.xlsx -o labels.xlsx",
    ),
    "audit": (
        "measure the accuracy on a random sample",
        "Ask in the terminal about a random sample, and say how many of all labels are right.\n\n"
        "The model's guess is not shown, since it would sway the answers. The same command\n"
        "resumes.",
        "  skmemc audit edges.csv --answers answers.jsonl -n 50",
    ),
    "serve": (
        "answer questions in a browser",
        "Answer questions in a browser, alone or together, and explore the labels.\n\n"
        "It prints the page's address, whose token lets in anyone who has it. Every answer is in\n"
        "the journal before the next question, and the same command resumes. Stop it with Ctrl-C.",
        "  skmemc serve edges.csv --nodes nodes.csv\n  skmemc serve --nodes reviews.csv",
    ),
}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        notice(f"error: {message}. See `{self.prog} --help`.")
        self.exit(2)

    def parse_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Return the flags. Journals and outputs are named after their `source`."""
        flags = super().parse_args(args, namespace)
        flags.source = flags.edges or flags.nodes
        command = _Parser(f"{self.prog} {flags.command}")
        if not flags.source:
            command.error("give EDGES, which is a network's file, or --nodes TABLE, or both")
        for name, flag in EDGE_FLAGS.items():
            if not flags.edges and getattr(flags, name) is not None:
                other = f". For the table, use --{NODE_FLAGS[name]}" if name in NODE_FLAGS else ""
                command.error(f"--{flag} is about EDGES, which is not given{other}")
        return flags


def make_parser() -> ArgumentParser:
    parser = _Parser(
        prog="skmemc",
        description="Label a whole network or table by answering a few well-chosen questions.",
        epilog="examples:\n" + "\n".join(example for *_, example in _COMMANDS.values()),
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"skmemc {skmemc.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (summary, description, example) in _COMMANDS.items():
        commands.add_parser(
            name,
            help=summary,
            usage=f"skmemc {name} [EDGES] [--nodes TABLE] [options]",
            prog=f"skmemc {name}",
            description=description,
            epilog=f"example:\n{example}",
            formatter_class=RawDescriptionHelpFormatter,
        )
    _add_own_flags(commands.choices)
    for command in commands.choices.values():
        _add_shared_flags(command)
    return parser


def _add_own_flags(commands: dict[str, _Parser]) -> None:
    file: dict[str, Any] = {"type": path, "metavar": "FILE"}
    count: dict[str, Any] = {"type": at_least(1), "metavar": "N"}

    add = commands["label"].add_argument
    add("--journal", **file, help="keeps the answers (EDGES.journal.jsonl)")
    add("-n", **count, help="stop when the journal has this many questions")
    add("--patience", **count, help="stop after N answers without a find")
    add("-o", "--output", **file, help="gets all labels (EDGES.labels.csv)")
    add("--force", action="store_true", help=_FORCE)

    add = commands["ask"].add_argument
    add("-n", **count, default=20, help="how many questions (20)")
    add("-o", "--output", **file, required=True, help="an .xlsx or .csv file")
    add("--force", action="store_true", help=_FORCE)

    add = commands["predict"].add_argument
    add("-o", "--output", **file, help="an .xlsx, .csv, .gexf or .graphml file")
    add("--plot", **file, help="a .png, .svg or .pdf file for a picture")
    add("--force", action="store_true", help=_FORCE)

    add = commands["audit"].add_argument
    confidence = number(float, lambda p: 0.5 <= p < 1, "a number from 0.5 to below 1")
    add("-n", **count, default=50, help="how many questions (50)")
    add("--journal", **file, help="keeps the answers (EDGES.audit.jsonl)")
    add("--confidence", type=confidence, default=0.95, metavar="P", help="of the interval (0.95)")

    add_serve_flags(commands["serve"])


def _add_shared_flags(parser: ArgumentParser) -> None:
    about = "the network's file; without it, each row of --nodes is linked to similar rows"
    parser.add_argument("edges", type=path, nargs="?", metavar="EDGES", help=about)

    add = parser.add_argument_group("what is known").add_argument
    add("--answers", type=path, action="append", default=[], metavar="FILE",
        help="a filled sheet or a journal; may be repeated")  # fmt: skip
    add("--nodes", type=path, metavar="TABLE", help="a row for each node: shown, and learnt from")
    add("--label-column", metavar="NAME", help="the table's column of labels known already")
    add("--features", nargs="*", action="extend", metavar="NAME",
        help="learn from only these columns of the table")  # fmt: skip
    add("--text-encoder", metavar="MODEL", help="a sentence-transformers model for its text")
    add("--classes", nargs="+", action="extend", default=[], metavar="CLASS",
        help="the classes' names; also keeps one such as ? that would mean no label")  # fmt: skip
    add("--describe", nargs=2, action="append", default=[], metavar=("CLASS", "TEXT"),
        help="what a class means, to compare with the nodes' text; may be repeated")  # fmt: skip
    add("--hints", nargs="+", action="extend", default=[], metavar="SOURCE",
        help="labels that may be wrong: columns of the table, or files")  # fmt: skip
    add("--targets", metavar="NODES",
        help="the nodes that have a class: a file of ids, COLUMN=VALUE, or a side")  # fmt: skip
    add("--balanced", action="store_true", help="a small class matters as much as a large one")
    add("--find", metavar="CLASS", help="search for the members of this class")
    add("--directed", action=BooleanOptionalAction, help="whether an edge has a direction")
    add("--kind", type=column, metavar="COLUMN", help="the column that tells each edge's kind")
    add("--no-kind", dest="kind", action="store_const", const=False, help="ignore kinds and signs")
    add("--communities", type=at_least(2), metavar="N", help="how many classes you expect")
    add("--seed", type=at_least(0), default=0, metavar="N", help="of all that is random (0)")

    add = parser.add_argument_group("where a file does not tell how to read it").add_argument
    add("--encoding", type=encoding, metavar="NAME", help="of the files that are not in Unicode")
    add("--header", action=BooleanOptionalAction, help="whether the edges' first row is a header")
    add("--delimiter", type=delimiter, metavar="MARK", help="between columns, such as ';' or tab")
    add("--decimal", choices=".,", metavar="MARK", help="the weights' decimal mark")
    for name, parse, metavar, about, opposite in (
        ("weight", column, "COLUMN", "the weights: a name, or a number from 0", "ignore weights"),
        ("missing-id", str, "ID", "what stands for no node, as NA may", "every id is a node"),
        ("id-separator", delimiter, "MARK", "between the nodes in a cell", "a cell is one node"),
    ):
        dest = add(f"--{name}", type=parse, metavar=metavar, help=about).dest
        add(f"--no-{name}", dest=dest, action="store_const", const=False, help=opposite)
    add("--integer-ids", action=BooleanOptionalAction, help="whether 1e+05 is the node 100000")
    add("--columns", type=column, nargs=2, metavar="COLUMN", help="the two columns of nodes")
    add("--format", metavar="NAME", help="the kind of file, such as edges, matrix or adjlist")
    add("--two-mode", action=BooleanOptionalAction, help="whether the two sides' ids are apart")
    add("--sheet", metavar="NAME", help="the workbook's sheet of edges")

    add = parser.add_argument_group("the same for the --nodes and the --answers").add_argument
    add("--id-column", type=column, metavar="COLUMN", help="of ids, in the node table")
    add("--nodes-header", action=BooleanOptionalAction)
    add("--nodes-delimiter", type=delimiter, metavar="MARK")
    add("--nodes-decimal", choices=".,", metavar="MARK")
    add("--nodes-sheet", metavar="NAME")
    add("--answers-delimiter", type=delimiter, metavar="MARK")
    add("--answers-sheet", metavar="NAME")
