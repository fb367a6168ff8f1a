"""What the publications' packages share in handling tables."""

from functools import cache

import pandas as pd

from betabench import checks
from betabench.ledger import Book
from betabench.resources import DATA


class TopicData:
    """A folder of data/: a publication's tables, and under computed/ our own results."""

    def __init__(self, topic: str) -> None:
        self.folder = DATA / topic

    def published(self, name: str) -> pd.DataFrame:
        """A model-transcribed table, by its file's name."""
        names = sorted(path.stem for path in self.folder.glob("*.csv"))
        return _read(str(self.folder / f"{checks.choice('table', name, names)}.csv")).copy()

    def computed(self, name: str) -> pd.DataFrame:
        return _read(str(self.folder / "computed" / f"{name}.csv")).copy()

    def book(self, publication: str) -> Book:
        @cache
        def pinned() -> dict[tuple[str, str], float]:
            return self.computed("known_differences").set_index(["place", "item"]).value.to_dict()

        return Book(publication, pinned)


@cache
def _read(path: str) -> pd.DataFrame:
    return pd.read_csv(path, encoding="utf-8")


def crossed(**levels: object) -> pd.DataFrame:
    """A row for every combination of the levels."""
    index = pd.MultiIndex.from_product(list(levels.values()), names=list(levels))
    return index.to_frame(index=False)
