"""Equilibrium paths of frames, under growing load or temperature, up to and past a peak."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import prod

import numpy as np
from numpy.typing import ArrayLike

from betabench import checks
from betabench.checks import Array
from betabench.errors import InputError
from betabench.mechanics.frame import Frame, Freedom, joined
from betabench.mechanics.kernel import elements, solver
from betabench.results import Remarks, Result
from betabench.threads import in_chunks

_MOST_KEPT = 50_000_000  # numbers in the paths of one call


@dataclass(frozen=True, kw_only=True)
class Stage:
    """Raises a parameter to `end`, in steps of at most `step`. Earlier stages' loads stay on.

    The parameter is a factor on `loads`, from 0. With no loads it is the temperature in °C.
    control: the displacement that takes over near a peak. It must grow along the path.
    move: its largest step, with the sign of its direction, plus `growth` times its travel so far.
    drop, reach: stop once the parameter has fallen to this share of its peak, or the controlled
        displacement has travelled this far.
    """

    loads: Mapping[Freedom, ArrayLike] = field(default_factory=dict)
    end: ArrayLike
    step: ArrayLike
    control: Freedom | None = None
    move: ArrayLike = np.inf
    growth: ArrayLike = 0.0
    drop: ArrayLike = 0.0
    reach: ArrayLike = np.inf


@dataclass(frozen=True, eq=False)
class State:
    """Equilibrium states. After the batch's axes come those of a node or beam, and its items."""

    parameter: Array
    displacements: Array  # node; x, y, rotation
    forces: Array  # beam; N, start moment, end moment
    strain: Array  # beam; Gauss point
    curvature: Array  # beam; Gauss point


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Path(Result):
    """The last stage. `highest` is a peak only if `passed_peak`; otherwise the stage ran out.

    `states` has an axis of steps after the batch's, padded with NaN, if it was asked for.
    """

    passed_peak: Array
    reached_end: Array
    steps: Array
    highest: State = field(repr=False)
    states: State | None = field(repr=False)


def follow_path(
    frame: Frame,
    *stages: Stage,
    keep_states: bool = False,
    most_steps: int = 400,
    threads: int | None = None,
) -> Path:
    """Run the stages in turn on each frame of the batch. All but the last must reach their end."""
    if not stages:
        raise InputError("give at least one stage")
    layout, numbers = frame.packed()
    size, most_steps = len(layout.levers), checks.count("most_steps", most_steps, 2)
    controls = np.array([(not s.loads, _control(frame, s)) for s in stages], dtype=int)
    for stage in stages:
        if not stage.loads:
            checks.within("the temperature to heat to", stage.end, *layout.temperatures[[0, -1]])
    arrays = [
        *numbers,
        joined([_pattern(frame, stage, size) for stage in stages], 2),
        joined([_settings(stage) for stage in stages], 2),
    ]
    names = ("nodes", "fibres", "materials", "springs", "loads", "stages")
    own = dict(zip(names, (2, 2, 3, 1, 2, 2), strict=True))
    shape = checks.common_shape({k: a.shape[: -own[k]] for k, a in zip(own, arrays, strict=True)})
    members, width = prod(shape), 1 + size + elements.RECORDED * len(frame.beams)
    if keep_states and members * most_steps * width > _MOST_KEPT:
        raise InputError(
            f"the whole paths of {members:,} frames are too large to keep; ask for fewer"
        )

    outcomes, peaks = np.empty((members, 3), int), np.full((members, width), np.nan)
    paths = np.full((members, most_steps * keep_states, width), np.nan)
    whole = [
        np.broadcast_to(array, (shape or (1,)) + array.shape[-axes:])
        for array, axes in zip(arrays, own.values(), strict=True)
    ]

    def work(rows: slice) -> None:
        picked = np.unravel_index(np.arange(rows.start, rows.stop), shape or (1,))
        *batch, patterns, settings = (np.ascontiguousarray(array[picked]) for array in whole)
        given = (layout, elements.Numbers(*batch), controls, patterns, settings, most_steps)
        solver.run_batch(*given, outcomes[rows], peaks[rows], paths[rows])

    in_chunks(work, members, 32, threads)
    outcome, stage_index, steps = (column.reshape(shape) for column in outcomes.T)
    remarks = _remarks(outcome, stage_index, len(stages))
    peaks[remarks.failed.ravel()] = np.nan
    kept = paths[:, : max(2, steps.max(initial=0))]
    return Path(
        passed_peak=(outcome == solver.DROPPED) & ~remarks.failed,
        reached_end=(outcome == solver.ENDED) & ~remarks.failed,
        steps=steps,
        highest=_states(frame, peaks.reshape(*shape, width)),
        states=_states(frame, kept.reshape(*shape, *kept.shape[1:])) if keep_states else None,
        settings={"beams": len(frame.beams), "most_steps": most_steps},
        **remarks.fields(),
    )


def _control(frame: Frame, stage: Stage) -> int:
    if stage.control is None:
        return -1
    move = checks.numbers("move", stage.move)
    checks.require(move != 0, "move", "not be zero", move)
    return frame.equation(stage.control, "the controlled displacement")


def _pattern(frame: Frame, stage: Stage, size: int) -> Array:
    loads = {freedom: checks.numbers("load", value) for freedom, value in stage.loads.items()}
    shape = checks.common_shape({f"the load at {k}": value.shape for k, value in loads.items()})
    pattern = np.zeros((*shape, 1, size))
    for freedom, value in loads.items():
        pattern[..., 0, frame.equation(freedom, "the load")] += value
    return pattern


def _settings(stage: Stage) -> Array:
    columns = (
        checks.positive("end", stage.end),
        checks.positive("step", stage.step),
        checks.numbers("move", stage.move, infinite=True),
        checks.not_negative("growth", stage.growth),
        checks.within("drop", stage.drop, 0, 1),
        checks.numbers("reach", stage.reach, infinite=True),
    )
    return np.stack(np.broadcast_arrays(*columns), axis=-1)[..., None, :]


def _remarks(outcome: Array, stage: Array, stages: int) -> Remarks:
    remarks = Remarks(outcome.shape)
    causes = {
        solver.MECHANISM: "the frame is a mechanism: a support, a beam or a spring is missing",
        solver.STALLED: "the solver found no further equilibrium in stage {stage}",
        solver.TOO_LONG: "stage {stage} needs more steps than most_steps",
    }
    for code, text in causes.items():
        remarks.fail(outcome == code, text, stage=stage + 1)
    remarks.fail(stage < stages - 1, "the frame cannot carry stage {stage}", stage=stage + 1)
    return remarks


def _states(frame: Frame, rows: Array) -> State:
    size = frame.equations.max() + 1
    moved = np.where(frame.equations >= 0, rows[..., 1 + frame.equations], 0 * rows[..., :1, None])
    beams = rows[..., 1 + size :].reshape(*rows.shape[:-1], len(frame.beams), elements.RECORDED)
    return State(rows[..., 0], moved, beams[..., :3], beams[..., 3::2], beams[..., 4::2])
