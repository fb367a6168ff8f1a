"""A figure of small panels, drawn from a table."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib import colormaps
from matplotlib.lines import Line2D

from betabench.views import palette
from betabench.views.figure import Figure, panels

_DASHES = ("-", "--", ":", "-.")
_LINE = {"lw": 1.4}
_STYLES: Mapping[str, Mapping[str, Any]] = {
    "line": _LINE,
    "thin": {"lw": 0.6, "alpha": 0.7},
    "steps": _LINE | {"drawstyle": "steps-mid"},
    "points": {"ls": "", "marker": "o", "ms": 4},
    "cloud": {"ls": "", "marker": ".", "ms": 4, "alpha": 0.6, "mew": 0, "rasterized": True},
}


class Charts:
    """`axes` gives a column's axis label, and `values` the format of its value in a title."""

    def __init__(self, axes: Mapping[str, str], values: Mapping[str, str]) -> None:
        self.axes, self.values = axes, values

    def __call__(
        self,
        caption: str,
        data: pd.DataFrame,
        x: str,
        y: str | Mapping[str, str],
        *,
        panel: str | Sequence[str] = (),
        colour: str | None = None,
        order: Sequence[Any] = (),
        style: str = "line",
        across: int = 0,
        y_label: str | None = None,
        own_scales: bool = False,
        extra: Callable[[Any, pd.DataFrame], object] | None = None,
        **settings: Any,
    ) -> Figure:
        """`y` is a column, or names for several. `order` is that of the colours.

        `settings` go to each panel, as `extra` does.
        """
        keys = [panel] if isinstance(panel, str) else list(panel)
        series = {"": y} if isinstance(y, str) else y
        groups = list(data.groupby(keys, sort=False)) if keys else [((), data)]
        across = across or min(len(groups), 3 if len(groups) in (5, 6, 9) else 4)
        rows = -(-len(groups) // across)
        size = {
            "width": max(7.5, 2.5 * across + 2),
            "height": 4.2 if rows == 1 and across < 3 else 2.3 * rows + 1.2,
        }
        canvas, axes = panels(*[None] * len(groups), across=across, **size)
        levels = (
            sorted(data[colour].unique(), key=order.index if order else lambda _: 0)
            if colour
            else [None]
        )
        shades = _shades(levels if colour else list(series))

        def look(level: int, line: int) -> dict[str, Any]:
            drawn = {
                "color": shades[level if colour else line],
                "ls": _DASHES[line % 4],
                **_STYLES[style],
            }
            return drawn | ({"marker": palette.MARKERS[line % 6]} if style == "points" else {})

        for index, (ax, (key, own)) in enumerate(zip(axes, groups, strict=True)):
            for level, value in enumerate(levels):
                picked = own[own[colour] == value] if colour else own
                for line, column in enumerate(series.values()):
                    ax.plot(picked[x], picked[column], **look(level, line))
            ax.set_title(", ".join(map(self.value, keys, key)), fontsize=9)
            ax.tick_params(labelsize=8)
            ax.locator_params(axis="x", nbins=4 if across > 1 else 8)
            if index >= len(axes) - across:
                ax.set_xlabel(self.axes[x], fontsize=9)
            if index % across == 0:
                ax.set_ylabel(y_label or self.axes[next(iter(series.values()))], fontsize=9)
            if extra:
                extra(ax, own)
            ax.set(**settings)
        if not own_scales:
            lows, highs = zip(*(ax.get_ylim() for ax in axes), strict=True)
            for ax in axes:
                ax.set_ylim(min(lows), max(highs))

        entries = (
            {self.value(colour, v): look(i, 0) for i, v in enumerate(levels)} if colour else {}
        )
        for line, name in enumerate(series if len(series) > 1 else ()):
            entries[name] = look(0, line) | ({"color": palette.BLACK} if colour else {})
        if entries:
            handles = [
                Line2D([], [], **{**drawn, "alpha": 1, "ms": 6}) for drawn in entries.values()
            ]
            canvas.legend(
                handles, list(entries), loc="outside right upper", frameon=False, fontsize=9
            )
        return Figure(canvas, caption, data)

    def value(self, column: str, value: Any) -> str:
        return self.values.get(column, "{}").format(value)


def _shades(levels: Sequence[Any]) -> list[Any]:
    """Names take distinct colours, and a longer run of numbers an ordered scale."""
    if len(levels) <= 4 or (isinstance(levels[0], str) and len(levels) <= len(palette.COLOURS)):
        return list(palette.COLOURS)
    return [colormaps["viridis"](0.9 * index / (len(levels) - 1)) for index in range(len(levels))]
