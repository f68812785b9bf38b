"""Several clients among lost replies and restarts, against a simple reference."""

import random
from collections import Counter

PEOPLE, NODES = ["Ann", "Bob", "Cy"], [f"v{number}" for number in range(12)]


class Reference:
    """The actions that stand, in order. A class is a number here, so a rename moves no answer."""

    def __init__(self):
        self.actions = []

    def name(self, number):
        names = [a["new"] for a in self.actions if a["does"] == "rename" and a["class"] == number]
        return names[-1] if names else f"class {number}"

    def answers(self):
        """Return each node's answers as (action, class), after the merges that came later."""
        answers = []
        for action in self.actions:
            if "node" in action:
                answers.append((action, action["class"]))
            elif action["does"] == "merge":
                answers = [(a, action["into"] if c == action["class"] else c) for a, c in answers]
        nodes = {action["node"] for action, _ in answers}
        return {node: [pair for pair in answers if pair[0]["node"] == node] for node in nodes}

    def classes(self):
        labels = {}
        for node, answers in self.answers().items():
            finals = [number for action, number in answers if action["does"] == "correct"]
            votes = Counter({action["person"]: number for action, number in answers}.values())
            (first, most), (_, next_most), *_ = [*votes.most_common(), (None, 0)]
            labels[node] = finals[-1] if finals else first if most > next_most else None
        return labels

    def labels(self):
        return {n: None if c is None else self.name(c) for n, c in self.classes().items()}

    def draw(self, rng, person, id):
        """Do something at random, and return it as the page would send it."""
        own = [action for action in self.actions if action["person"] == person]
        in_use = sorted(set(self.classes().values()) - {None})
        does = rng.choices(["answer", "correct", "undo", "rename", "merge"], [9, 2, 5, 2, 1])[0]
        action, sent = {"does": does, "person": person, "id": id}, {"person": person, "id": id}
        if does == "undo" and own:
            self.actions.remove(own[-1])
            return sent | {"type": "undo", "of": own[-1]["id"]}
        if does in ("rename", "merge") and len(in_use) > 1:
            one, other = rng.sample(in_use, 2)
            new = self.name(other) if does == "merge" else f"name {id}"
            sent |= {"type": "rename", "old": self.name(one), "new": new, "merges": does == "merge"}
            self.actions.append(action | {"class": one, "into": other, "new": new})
            return sent
        node, number = rng.choice(NODES), rng.choice([*in_use, *in_use, int(id)])
        # Who has corrected a node goes on correcting it.
        is_final = does == "correct" or any(
            a.get("node") == node and a["does"] == "correct" for a in own
        )
        self.actions.append(
            action | {"does": "correct" if is_final else "answer", "node": node, "class": number}
        )
        kind = "correct" if does == "correct" else "answer"
        return sent | {"type": kind, "node": node, "label": self.name(number)}


def test_the_journal_ends_as_the_reference_says(serve, truth):
    server, rng, reference = serve(), random.Random(0), Reference()
    unconfirmed, done = {}, Counter()
    for step in range(300):
        person = rng.choice(PEOPLE)
        # A client whose reply was lost sends the same again, perhaps after others have acted.
        action = unconfirmed.pop(person, None) or reference.draw(rng, person, str(step))
        assert server.call("act", **action)["saved"]
        done[action["id"]] = action["type"], action.get("merges")
        if rng.random() < 0.25 or step % 100 == 50:
            unconfirmed[person] = action
        if step % 100 == 50:
            server.restart()
        assert server.labels() == reference.labels(), step

    assert len(server.journal.read_text().splitlines()) == 1 + len(done)
    assert len(set(done.values())) == 5
    shown = server.call("progress")["progress"]["classes"]
    given = Counter(filter(None, reference.labels().values()))
    assert {label: count for label, _, count in shown if count} == given
