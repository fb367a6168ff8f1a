"""Runs in each notebook's kernel under test: a figure with an empty or unlabelled panel raises."""

import numpy as np

from betabench.views.figure import Figure


def faults(figure):
    axes = [ax for ax in figure.canvas.axes if ax.get_label() != "<colorbar>"]
    axes = [ax for ax in axes if ax.axison or ax.name == "3d"]
    for number, ax in enumerate(axes, 1):
        points = sum(np.isfinite(np.asarray(line.get_ydata(), float)).sum() for line in ax.lines)
        if points <= 2 and not (ax.collections or ax.patches or ax.images):
            yield f"panel {number} is empty"
    scaled = [ax for ax in axes if getattr(ax, "_axis3don", True)]  # a drawn shape has no axes
    if not axes or (scaled and not any(ax.get_xlabel() or ax.get_ylabel() for ax in scaled)):
        yield "no axis has a label"
    if figure.data.empty:
        yield "it has no data"


def checked(figure, show=Figure._repr_png_):
    assert not list(faults(figure)), f"{figure.caption}: {list(faults(figure))}"
    return show(figure)


if __name__ == "__main__":
    Figure._repr_png_ = checked
