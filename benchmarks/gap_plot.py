"""The gap between value and valid bound over time, a panel for each of the largest instances."""

from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.reports import Outcomes
from benchmarks.trial import OURS, PEERS, Trial, relative_gap

FIRST_SECONDS = 0.03
PANELS = (2, 3)


def plot_gaps(outcomes: Outcomes, path: Path) -> None:
    largest = max(trial.case.points for trial in outcomes)
    cases = list(dict.fromkeys(t.case for t in outcomes if t.case.points == largest))
    # Evenly through the suite's own order, so that the choice does not look at the outcomes.
    count = min(len(cases), PANELS[0] * PANELS[1])
    shown = [cases[(len(cases) - 1) * i // max(count - 1, 1)] for i in range(count)]
    figure = Figure(figsize=(10, 5.6), layout="constrained")
    panels = figure.subplots(*PANELS, sharex=True, sharey=True)
    for axes, case in zip(panels.flat, shown, strict=False):
        for solver, style in zip((OURS, *PEERS), ("-", "--", ":"), strict=True):
            outcome = outcomes[Trial(case, solver)]
            trace = [*outcome.trace, (outcome.seconds, outcome.value, outcome.bound)]
            seconds = [max(seconds, FIRST_SECONDS) for seconds, _, _ in trace]
            gaps = [100 * relative_gap(value, bound) for _, value, bound in trace]
            axes.step(seconds, gaps, style, where="post", label=solver, marker="o", markevery=[-1])
        axes.set_title(case.name, fontsize=10)
        axes.set_xscale("log")
        axes.set_yscale("symlog", linthresh=0.1, linscale=0.5)
        axes.set_ylim(-0.02, 130)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_major_formatter("{x:g}%")
        axes.grid(alpha=0.25)
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    figure.supxlabel("seconds (a peer's model and greedy start are off the clock)", fontsize=10)
    figure.supylabel("gap between value and valid bound", fontsize=10)
    figure.savefig(path, dpi=120)
