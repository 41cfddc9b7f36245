# SPDX-License-Identifier: LGPL-2.1-or-later
"""One section's results: Markdown on the terminal and in a file, with plots beside it."""
import math
from pathlib import Path
from typing import Mapping, Sequence

from matplotlib.figure import Figure

from .curves import Curve


def percent(value: float) -> str:
    return "n/a" if math.isnan(value) else f"{value:+.1f}%"


def change(size: float, reference: float) -> float:
    return 100 * (size / reference - 1)


class Report:
    def __init__(self, path: Path, title: str) -> None:
        self.path = path
        path.write_text("", encoding="utf-8")
        self.text(f"## {title}")

    def text(self, paragraph: str) -> None:
        print(paragraph + "\n", flush=True)
        with self.path.open("a", encoding="utf-8") as file:
            file.write(paragraph + "\n\n")

    def table(self, caption: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        if not rows:
            self.text(f"{caption} Not measured: no clip suits it.")
            return
        cells = [[str(cell) for cell in row] for row in (header, *rows)]
        widths = [max(map(len, column)) for column in zip(*cells)]
        cells.insert(1, ["-" * width for width in widths])
        lines = ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells]
        self.text(caption + "\n\n" + "\n".join(lines))

    def percentages(self, caption: str, rows: Mapping[str, Mapping[str, float]]) -> None:
        """A table of {clip: {column: percent}}, with the mean of each column over the clips that have it."""
        columns = list(dict.fromkeys(column for row in rows.values() for column in row))
        filled = {column: [row[column] for row in rows.values() if column in row] for column in columns}
        if len(rows) > 1:
            rows = {**rows, "mean": {column: sum(values) / len(values) for column, values in filled.items()}}
        self.table(caption, ["clip", *columns],
                   [[name, *(percent(row[c]) if c in row else "" for c in columns)] for name, row in rows.items()])

    def plot(self, panels: Mapping[str, Mapping[str, Curve]], quality_label: str) -> None:
        """Draw {clip: {codec: curve}}, and list the points in a CSV file."""
        if not panels:
            return
        columns = min(3, len(panels))
        rows = math.ceil(len(panels) / columns)
        figure = Figure(figsize=(5 * columns, 4 * rows), layout="constrained")
        names = list(dict.fromkeys(name for curves in panels.values() for name in curves))
        points = ["clip,codec,bytes,dB"]
        for index, (title, curves) in enumerate(panels.items()):
            axes = figure.add_subplot(rows, columns, index + 1, title=title, xscale="log", xlabel="bytes",
                                      ylabel=quality_label)
            for name, curve in curves.items():
                axes.plot(*zip(*sorted(curve)), marker=".", label=name, color=f"C{names.index(name)}")
                points += [f"{title},{name},{point.size},{point.quality:.3f}" for point in sorted(curve)]
            axes.grid(which="both", alpha=0.3)
            axes.legend()
        figure.savefig(self.path.with_suffix(".png"), dpi=90)
        self.path.with_suffix(".csv").write_text("\n".join(points) + "\n", encoding="utf-8")
        self.text(f"![Rate and distortion]({self.path.stem}.png)")
