"""Two kinds of ledger row: one that must reproduce, and one that may be a known difference."""

from functools import cache
from typing import Any

from betabench.ledger import Known, Row, compare
from betabench.structures.fire_columns.published import SOURCE, computed_table


def required(
    place: str, item: str, published: float, computed: Any, tolerance: float, note: str = ""
) -> Row:
    return compare(f"{SOURCE}, {place}", item, published, computed, tolerance, note)


def relative(
    place: str, item: str, published: float, computed: Any, share: float, note: str = ""
) -> Row:
    return required(place, item, published, computed, share * abs(published), note)


def reported(
    place: str, item: str, published: float, computed: Any, tolerance: float, evidence: str
) -> Row:
    """A difference is excused only if our value is the pinned one, to a fifth of the tolerance."""
    pinned = _pinned().get((place, item))
    known = (
        None
        if pinned is None
        else Known(pinned, tolerance / 5, f"Off by {computed - published:+.3g}. {evidence}")
    )
    return compare(f"{SOURCE}, {place}", item, published, computed, tolerance, known=known)


@cache
def _pinned() -> dict[tuple[str, str], float]:
    return computed_table("known_differences").set_index(["place", "item"]).value.to_dict()
