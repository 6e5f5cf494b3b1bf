"""Draw the pictures of docs/reproduction.md and docs/engine.md. Needs matplotlib and pandas."""

import argparse
import io
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from deap_enlu.experiments import drawing, figures, tables, tutorial
from deap_enlu.experiments.examples import INSERTIONS


def main_figures(data: Path) -> dict[str, Figure]:
    """Each figure, by the name of its file."""
    clouds, fronts, steady, generational = (
        tables.load(name, data)
        for name in ("cloud_size", "fronts_count", "dtlz_steady", "dtlz_generational")
    )
    return {
        "insertion.png": tutorial.show(
            INSERTIONS["figure 3"], "add", "ENLU adds the starred point"
        ),
        "paper-clouds.png": figures.curves(clouds, "n", "m", "Figure 8: clouds of growing size"),
        "paper-fixed-fronts.png": figures.leads(
            fronts, "levels", "m", "Figure 10 as ENLU's lead: N = 2,000, interleaved fronts"
        ),
        "paper-steady.png": figures.problems(
            steady, "Figure 12: steady-state NSGA-II (baselines sampled)"
        ),
        "paper-generational.png": figures.problem_ratios(
            generational, "Figure 13 as ratios: generational NSGA-II"
        ),
    }


def save(figure: Figure, path: Path) -> None:
    """Write a PNG of 256 colours, with the figure's checksum in it for a test to compare."""
    rendered, text = io.BytesIO(), PngInfo()
    figure.savefig(rendered, format="png")
    text.add_text("Comment", drawing.checksum(figure))
    image = Image.open(rendered).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(path, optimize=True, pnginfo=text)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog=f"python -m {__package__}.pictures", description=__doc__)
    for flag, default in ("--data", "data"), ("--output", "docs/images"):
        parser.add_argument(
            flag, type=Path, default=default, metavar="DIR", help=f"default: {default}"
        )
    options = parser.parse_args(argv)
    try:
        for name, figure in main_figures(options.data).items():
            options.output.mkdir(parents=True, exist_ok=True)
            save(figure, options.output / name)
            print(f"wrote {options.output / name}")
    except (OSError, ValueError) as error:
        parser.exit(1, f"error: {error}\n")


if __name__ == "__main__":
    main()
