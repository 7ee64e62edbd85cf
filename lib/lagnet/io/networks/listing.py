"""The edges of a network just as a file lists them."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from lagnet.core.network import Network
from lagnet.io.reading import Reading, quoted
from lagnet.io.tables.cells import TEXT
from lagnet.io.tables.labels import encode


@dataclass(frozen=True)
class Listing:
    """Rows with their loops and repeats, as positions in `nodes`."""

    nodes: NDArray[np.object_]
    tail: NDArray[np.int32]
    head: NDArray[np.int32]
    #: The rows that the file declares to be undirected.
    two_way: NDArray[np.bool_]

    @classmethod
    def of(
        cls,
        tails: Collection,
        heads: Collection,
        two_way: ArrayLike = False,
        *,
        nodes: Collection = (),
        from_csv: bool = False,
    ) -> Self:
        """From the text or the numbers of each row's ends. `nodes` may add some with no edge."""
        parts = [pa.array(part).cast(pa.string()) for part in (tails, heads, nodes)]
        cells = pd.concat([pd.Series(part, dtype=TEXT) for part in parts], ignore_index=True)
        labels, codes = encode(cells, from_csv=from_csv)
        size = len(tails)
        both = np.broadcast_to(np.asarray(two_way, dtype=bool), size)
        return cls(labels, codes[:size], codes[size : 2 * size], both)

    @classmethod
    def of_declared(cls, labels: dict, edges: list, reading: Reading, usual: str = "label") -> Self:
        """From each id's label, and edges as two ids and whether they are undirected."""
        names = {key: label.strip() or key for key, label in labels.items()}
        unknown = next((end for edge in edges for end in edge[:2] if end not in names), None)
        if unknown is not None:
            raise reading.error(f"an edge ends at {quoted(unknown)}, which is not a node. Add it.")
        flag = reading.flag("node_names")
        wanted = reading.options.get("node_names")
        distinct = len(set(names.values())) == len(names)
        if wanted == "label" and not distinct:
            raise reading.error(f"some nodes share a label. Use {flag} id.")
        chosen = wanted or (usual if distinct else "id")
        if not wanted and any(key != name for key, name in names.items()):
            reading.inform(f"the nodes go by their {chosen}s.{reading.cure(f' {flag} chooses.')}")
        if chosen == "id":
            names = {key: key for key in names}
        tails = [names[edge[0]] for edge in edges]
        heads = [names[edge[1]] for edge in edges]
        return cls.of(tails, heads, [edge[2] for edge in edges], nodes=list(names.values()))

    def without(self, rows: NDArray[np.bool_]) -> Self:
        """The other rows, among the same nodes."""
        return type(self)(self.nodes, self.tail[~rows], self.head[~rows], self.two_way[~rows])

    def has_all_pairs(self) -> bool:
        """False below four nodes, where cliques are common."""
        size = len(self.nodes)
        return size > 3 and len(self.as_listed().undirected().source) == size * (size - 1) // 2

    def as_listed(self) -> Network:
        """One arc for each row, whatever the file declares."""
        return Network.from_pairs(self.nodes, self.tail, self.head, directed=True)

    def as_declared(self) -> Network:
        """An arc for each row, and one back for each undirected row."""
        tail = np.concatenate([self.tail, self.head[self.two_way]])
        head = np.concatenate([self.head, self.tail[self.two_way]])
        return Network.from_pairs(self.nodes, tail, head, directed=True)
