"""The figures of Grubišić et al. (2019) that can be redrawn, by their numbers there."""

from collections.abc import Callable, Mapping
from functools import partial

from betabench import checks
from betabench.views.figure import Figure
from betabench.views.rc_frame import model_figures, probability_figures

_DRAWINGS: Mapping[str, Callable[[str], Figure]] = {
    "2": model_figures.backbone,
    "3": model_figures.history,
    "5": partial(model_figures.against_test, model="lumped"),
    "6": partial(model_figures.against_test, model="fibre"),
    "7": probability_figures.bundles,
    "8": probability_figures.one_variable_bundles,
    "9": probability_figures.deviations,
    "10": probability_figures.tornados,
}
FIGURES: Mapping[str, Callable[[], Figure]] = {
    number: partial(draw, number) for number, draw in _DRAWINGS.items()
}


def redraw(number: str | int) -> Figure:
    """Redraw a figure from computation."""
    return FIGURES[checks.choice("figure", number, FIGURES)]()
