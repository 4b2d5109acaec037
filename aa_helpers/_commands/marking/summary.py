"""The summary that `aa-mark` prints: the hardest exercises, and those that nobody tried."""

from collections import Counter

from .marks import Row, columns

_SHOWN = 5


def summary(rows: list[Row]) -> list[str]:
    """An exercise that nobody tried was probably not set, so it is not ranked."""
    counts = {
        name: Counter(row.states[name] for row in rows if name in row.states)
        for name in columns(rows)
    }
    untried = [name for name, count in counts.items() if count["untouched"] == count.total()]
    missed = [(n, c) for n, c in counts.items() if n not in untried and c["right"] < c.total()]
    missed.sort(key=lambda item: (item[1]["right"] / item[1].total(), -item[1]["wrong"]))

    lines = [f"Nobody tried: {', '.join(untried)}"] if untried else []
    if missed:
        lines.append("Hardest exercises:")
    elif len(untried) < len(counts):
        lines.append("Everybody was right on every exercise that was tried.")
    width = max((len(name) for name, _ in missed[:_SHOWN]), default=0)
    for name, count in missed[:_SHOWN]:
        lines.append(
            f"  {name:{width}}  {count['right']} of {count.total()} right, "
            f"{count['wrong']} wrong, {count['untouched']} untouched"
        )
    return lines
