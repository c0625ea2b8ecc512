"""The README's chart of the races."""

from pathlib import Path

from bench.measure import Row


def draw(rows: list[Row], path: Path) -> None:
    from matplotlib.figure import Figure

    races = [row for row in rows if row.seconds][::-1]
    figure = Figure(figsize=(8, 2.9), dpi=110, layout="constrained")
    axes = figure.subplots()
    for side, (label, color, shift) in enumerate(
        (("Published formulation", "#B0B0B0", 0.19), ("xlopt", "#2F6690", -0.19))
    ):
        seconds = [row.seconds[side] for row in races]
        bars = axes.barh([at + shift for at in range(len(races))], seconds, 0.36, color=color, label=label)
        axes.bar_label(bars, [f"{value:.2g} s" for value in seconds], padding=3, fontsize=9)
    axes.set_yticks(range(len(races)), [row.work.rpartition(",")[0] for row in races])
    axes.set(xscale="log", xlim=(0.003, 60), xlabel="Seconds to prove the plan on HiGHS (geometric mean, log scale)")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    figure.savefig(path, metadata={"Software": None})
