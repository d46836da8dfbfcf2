"""Several methods on several inputs."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _core
from ._design import Design
from ._errors import Error, saved, warn
from ._request import FilePath, Request, file_text, named, quoting
from ._running import Progress, run_stoppably

SWEEP = "the sweep"


class Comparison:
    """The table of `tollway compare`."""

    def __init__(self, table: _core.Comparison) -> None:
        self._table = table
        file = json.loads(table.json())
        self.rows: list[dict[str, Any]] = file["rows"]
        """One for each run, for `pandas.DataFrame`."""
        self.means: list[dict[str, Any]] = file["means"]
        """The mean and the standard deviation over each run's seeds; empty if no run has two."""
        self.ok: bool = table.all_ran()
        """Whether every run gave a result, legal or not."""

    def save(self, path: FilePath, *, force: bool = False) -> Path:
        """Write the table as .csv, .md or .json, or a page with plots as .html, and return the path."""
        return saved(self._table.save(named(path), force))

    def _repr_markdown_(self) -> str:
        return self._table.markdown()

    def __repr__(self) -> str:
        return self._table.text()


def compare(
    inputs: FilePath | Design | Iterable[FilePath | Design],
    methods: str | Iterable[str] = (),
    *,
    seeds: Iterable[int] = (),
    runs: Iterable[Mapping[str, object]] = (),
    vary: Mapping[str, Iterable[object]] | None = None,
    solutions: Mapping[str, FilePath] | None = None,
    bound: bool = True,
    output: FilePath | None = None,
    means: FilePath | None = None,
    report: FilePath | None = None,
    config: FilePath | None = None,
    progress: Callable[[Progress], object] | None = None,
    **settings: object,
) -> Comparison:
    """Run each method with each seed on each input, or do what a sweep file says.

    `runs` and `vary` are as in a sweep file. `solutions` are other routers' files, by the name of their row.
    Without `bound`, no time goes to proofs. A comparison with an `output` that is stopped goes on from there when
    it is run again. The settings and `progress` are as for `route`.
    """
    listed = [inputs] if isinstance(inputs, (str, os.PathLike, Design)) else list(inputs)
    if not listed:
        raise Error("there are no inputs to compare")
    requests = [item._problem.request if isinstance(item, Design) else Request(os.fspath(item)) for item in listed]
    requests = [request.with_settings(settings, config) for request in requests]
    names, numbers = [methods] if isinstance(methods, str) else list(methods), list(seeds)
    own_runs, varied = list(runs), dict(vary or {})
    sweep = None
    if own_runs or varied:
        if numbers and varied.setdefault("seed", numbers) is not numbers:
            raise Error("give the seeds once: as `seeds`, or in `vary`")
        sweep = file_text("sweep", {"runs": [*({"method": name} for name in names), *own_runs], "vary": varied})
        requests.append(Request(SWEEP, sweep))
        names, numbers = [], []
    tables, means_tables, reports = ([] if path is None else [named(path)] for path in (output, means, report))
    asked = _core.CompareRequest(
        [request.compiled() for request in requests],
        names,
        [str(number) for number in numbers],
        [name.encode() + b"=" + named(path) for name, path in (solutions or {}).items()],
        tables,
        means_tables,
        reports,
    )
    with quoting(SWEEP, sweep):
        comparison = run_stoppably(lambda control: Comparison(_core.compare(asked, bound, control)), progress)
    warn(comparison._table.warnings())
    return comparison
