"""The ledger of Kervališvili (2019)."""

from betabench.ledger import Row
from betabench.structures.fire_columns.verification import mechanics, probability


def ledger() -> list[Row]:
    return [row for part in (*mechanics.PARTS, *probability.PARTS) for row in part()]
