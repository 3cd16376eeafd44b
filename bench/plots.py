"""The plots of the performance page. Matplotlib is large, so it is imported only to draw."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from bench.process import Measurement

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BLUE, _RED, _GREY = "#1565c0", "#c62828", "#9aa5b1"
Series = Mapping[int, Measurement]


def plot_comparison(pairs: Sequence[tuple[Measurement, Measurement]], path: Path) -> None:
    """A point for each goal, given as Maude-NPA's cost and unbraid's."""
    figure = _figure(7.5, 4.4)
    axes = figure.subplots()
    for capped, marker, label in ((False, "o", "both decide"), (True, ">", "Maude-NPA stopped")):
        points = [(theirs.cpu, ours.cpu) for theirs, ours in pairs if theirs.capped == capped]
        if points:
            colour = _RED if capped else _BLUE
            xs, ys = zip(*points, strict=True)
            axes.scatter(xs, ys, marker=marker, color=colour, alpha=0.65, label=label, zorder=2)
    low = min(ours.cpu for _, ours in pairs) / 2
    high = max(ours.cpu for _, ours in pairs) * 3
    right = max(theirs.cpu for theirs, _ in pairs) * 1.6
    for ratio in (1, 10, 100, 1000):
        axes.plot([low * ratio, high * ratio], [low, high], color=_GREY, linewidth=0.8, zorder=1)
        start = max(low * ratio, 1)
        axes.annotate(f"{ratio}×", (start, start / ratio), (14, 3), textcoords="offset points")
    axes.set(xscale="log", yscale="log", xlim=(1, right), ylim=(low, high))
    axes.set(xlabel="Maude-NPA, CPU seconds", ylabel="unbraid, CPU seconds")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")
    axes.legend(loc="upper center")
    _save(figure, path)


def plot_growth(panels: Mapping[tuple[str, str], Mapping[str, Series]], path: Path) -> None:
    """A panel for each family and its unit, with a line for each of its goals."""
    figure = _figure(9, 7)
    for number, ((name, unit), lines) in enumerate(panels.items(), 1):
        shared = figure.axes[0] if figure.axes else None
        axes = figure.add_subplot((len(panels) + 2) // 3, 3, number, sharey=shared)
        for (label, series), colour in zip(lines.items(), (_RED, _BLUE), strict=True):
            times = [cost.cpu for cost in series.values()]
            axes.plot(list(series), times, marker="o", markersize=3, color=colour, label=label)
            for size, cost in series.items():
                if not cost.decided:
                    axes.plot(size, cost.cpu, marker="x", markersize=9, color=colour)
        axes.set(title=name, xlabel=unit, yscale="log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("")
        axes.grid(alpha=0.3, which="both", axis="y")
    figure.axes[0].set_ylim(bottom=0.1)
    figure.axes[0].legend()
    figure.supylabel("CPU seconds, whole command")
    _save(figure, path)


def _figure(width: float, height: float) -> Figure:
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def _save(figure: Figure, path: Path) -> None:
    """Text stays text and nothing is dated, which keeps the file small and its changes real."""
    from matplotlib import rc_context

    path.parent.mkdir(exist_ok=True)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "unbraid"}):
        figure.savefig(path, metadata={"Date": None})
