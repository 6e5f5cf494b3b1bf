"""Play the paper's worked examples on an archive, and draw them. Needs matplotlib."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from deap_enlu.archive import IncrementalFronts
from deap_enlu.experiments.drawing import finish, new_figure
from deap_enlu.experiments.examples import Example
from deap_enlu.experiments.individuals import individual_class
from deap_enlu.textbook import ComparisonCounter

Fronts = list[list[str]]


def play(example: Example, action: str) -> tuple[Fronts, Fronts, int]:
    """The fronts before and after ``"add"`` or ``"remove"``, and the dominance tests it took."""
    members = {name: individual_class(2)() for name in example.points}
    for name, member in members.items():
        member.name, member.fitness.values = name, example.points[name]
    present = [m for m in members.values() if action == "remove" or m.name != example.member]
    counter = ComparisonCounter()
    archive = IncrementalFronts(present, counter=counter)

    def names() -> Fronts:
        return [[member.name for member in front] for front in archive.fronts]

    before, spent = names(), counter.pairs
    getattr(archive, action)(members[example.member])
    return before, names(), counter.pairs - spent


def show(example: Example, action: str, title: str) -> Figure:
    """Print what the update did, and draw the fronts before and after it."""
    before, after, tests = play(example, action)
    for label, fronts in ("before", before), ("after", after):
        print(f"{label + ':':8}", " | ".join(" ".join(front) for front in fronts))
    print(f"dominance tests: {tests}")

    figure = new_figure(title, (8, 3.6), dpi=90)
    axes = figure.subplots(1, 2, sharey=True)
    old, new = ({name: r for r, front in enumerate(f) for name in front} for f in (before, after))
    moved = {name for name in old.keys() & new.keys() if old[name] != new[name]}
    for ax, label, fronts in zip(axes, ("before", "after"), (before, after), strict=True):
        _draw(ax, example, fronts, moved)
        ax.set(title=label, xlabel="$f_1$", xlim=(0, 12.5), ylim=(0, 12.5))
    axes[0].set_ylabel("$f_2$")
    return finish(figure, grid_and_legend=False)


def _draw(ax: Axes, example: Example, fronts: Fronts, moved: set[str]) -> None:
    for rank, front in enumerate(fronts):
        x, y = zip(*sorted(example.points[name] for name in front), strict=True)
        ax.plot(x, y, "o-", color=f"C{rank}", linewidth=1, label=f"$F_{rank + 1}$")
    for name, point in example.points.items():
        offset = (7, -13) if name == example.member else (-16, -11) if name in fronts[0] else (6, 5)
        ax.annotate(f"$x^{{{name}}}$", point, xytext=offset, textcoords="offset points")
        if name in moved:
            ax.plot(*point, "o", color="black", fillstyle="none", markersize=12)
    ax.plot(*example.points[example.member], "*", color="black", fillstyle="none", markersize=16)
    ax.legend(loc="upper right", frameon=False, fontsize="small", ncols=2)
