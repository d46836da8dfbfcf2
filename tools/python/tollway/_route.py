"""Routing and checking."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from . import _core
from ._design import Design, problem_of
from ._errors import warn
from ._request import FilePath, encoded, file_text, named, quoting
from ._result import Result
from ._running import Progress, run_stoppably


def route(
    input: FilePath | Design,
    *,
    keep: FilePath | Result | None = None,
    config: FilePath | None = None,
    progress: Callable[[Progress], object] | None = None,
    **settings: object,
) -> Result:
    """Route a design, or do what a run file says.

    The settings are a run file's keys, such as `method="minimax"`, `price={"sweeps": 40}` or `report="a.html"`.
    Only the files that they name are written. `keep` is an earlier result to change as little as possible, and
    `config` a run file to take settings from.

    `progress` is called after each iteration. If it raises StopIteration, the best result so far is returned.
    Ctrl-C raises `Interrupted`, which holds that result.
    """
    start = keep._job if isinstance(keep, Result) else None
    problem = problem_of(input, config, settings if start is not None else {**settings, "keep": keep})
    request = problem.request.compiled()
    result = run_stoppably(lambda control: Result(_core.route(request, start, control), problem), progress)
    warn(result.summary["warnings"])
    return result


def check(
    input: FilePath | Design,
    solution: FilePath | Result | Mapping[Any, Iterable[int]] | None = None,
    *,
    certificate: FilePath | None = None,
    summary: FilePath | None = None,
    report: FilePath | None = None,
    congestion: FilePath | None = None,
    config: FilePath | None = None,
    **settings: object,
) -> Result:
    """Judge any router's solution, or a certificate, as `tollway check` does. The verdict is the result's `ok`.

    The solution is a file, a `Result`, or for a graph the numbers of each net's edges. A routed board needs none,
    and nor does a run file, whose output is judged. `summary`, `report` and `congestion` are files to write.
    """
    problem = problem_of(input, config, settings)
    other = path = text = None
    if isinstance(solution, Result):
        other = solution._job
    elif isinstance(solution, Mapping):
        text = file_text("solution", {"routes": [{"net": str(net), "edges": edges} for net, edges in solution.items()]})
    elif solution is not None:
        path = named(solution)
    proof = None if certificate is None else named(certificate)
    order = _core.CheckOrder(path, proof, encoded(summary), encoded(report), encoded(congestion))
    with quoting("solution", text):
        result = Result(_core.check(problem.request.compiled(), order, other, text), problem)
    warn(result.summary["warnings"])
    return result
