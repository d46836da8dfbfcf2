"""An LP method's model, as arrays."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import scipy.sparse


@dataclass(frozen=True)
class Tree:
    """One candidate route of a net."""

    net: str
    column: int | None  # None for a net's only tree, which is part of the model's constant
    cost: float
    edges: list[int]
    resources: list[int]  # those with a capacity, by their place in `Result.loads`


@dataclass(frozen=True, eq=False, repr=False)
class LpModel:
    """Minimise `costs @ x`, with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`.

    It is the model that `lp.mps` writes. Its last column is fixed at 1, and its cost is the constant.
    """

    matrix: scipy.sparse.csc_array
    costs: NDArray[np.float64]
    row_lower: NDArray[np.float64]
    row_upper: NDArray[np.float64]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    integer: NDArray[np.bool_]  # the columns that are whole in a routing
    row_names: list[str]
    column_names: list[str]
    trees: list[Tree]

    def __repr__(self) -> str:
        return f"<tollway.LpModel: {len(self.row_names)} rows, {len(self.column_names)} columns>"


def lp_model(arrays: dict[str, bytearray], rows: list[str], columns: list[str], trees: str) -> LpModel:
    import scipy.sparse

    def reals(name: str) -> NDArray[np.float64]:
        return np.frombuffer(arrays[name], np.float64)

    entries = (reals("values"), np.frombuffer(arrays["rows"], np.int64), np.frombuffer(arrays["starts"], np.int64))
    matrix = scipy.sparse.csc_array(entries, shape=(len(rows), len(columns)))
    matrix.sort_indices()
    places = {name: place for place, name in enumerate(columns)}
    return LpModel(
        matrix=matrix,
        costs=reals("costs"),
        row_lower=reals("row_lower"),
        row_upper=reals("row_upper"),
        lower=reals("lower"),
        upper=reals("upper"),
        integer=np.frombuffer(arrays["integer"], np.bool_),
        row_names=rows,
        column_names=columns,
        trees=[
            Tree(tree["net"], places.get(tree["column"]), tree["cost"], tree["edges"], tree["resources"])
            for tree in json.loads(trees)["trees"]
        ],
    )
