"""Equations (16) and (17), integrated numerically: a check on their closed form in `flow`."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from wkserver.instance import Instance

_Floats = NDArray[np.float64]
_NEAR = 1e-11


def integrate_flow(instance: Instance, accuracy: float = 1e-12) -> Iterator[tuple[_Floats, float]]:
    """After each request: x (by class, then `Instance.points` and dummies) and the scaled cost."""
    ell, weights = len(instance.classes), np.array(instance.weights, dtype=float)
    index = {point: v for v, point in enumerate(instance.points)}
    delta, cost = 1 / (2 * ell), 0.0
    z = np.ones((ell, len(index) + 2 * ell * max(instance.counts)))
    for j, servers in enumerate(instance.classes):
        dummies = range(len(index), z.shape[1])
        start = [*(index[point] for point in servers.start_points), *dummies]
        z[j, start[: 2 * ell * servers.count]] = 1 - delta
    for request in (index[point] for point in instance.requests):
        before = z[:, request].copy()
        while z[:, request].min() > 1 - delta + _NEAR:  # (15) does not hold yet.
            _to_next_event(z, request, weights, delta, accuracy)
        cost += float(weights @ (before - z[:, request])) / delta
        yield 1 - z, cost


def _to_next_event(
    z: _Floats, request: int, weights: _Floats, delta: float, accuracy: float
) -> None:
    support = z < 1 - _NEAR
    support[:, request] = False
    classes = np.nonzero(support)[0]  # The state is z on each S_j, and then z on the request.
    ell, sizes = len(weights), support.sum(axis=1)

    def derivative(_: float, state: _Floats) -> _Floats:
        leaving = (state[:-ell] + delta) / (weights * sizes)[classes]  # (16)
        return np.concatenate([leaving, -np.bincount(classes, leaving, ell)])  # (17)

    class Event:
        terminal = True

        def __call__(self, _: float, state: _Floats) -> float:
            return float(min(1 - state[:-ell].max(), state[-ell:].min() - (1 - delta)))

    start = np.concatenate([z[support], z[:, request]])
    span: Sequence[float] = (0, weights.min())
    end = solve_ivp(derivative, span, start, events=Event(), rtol=accuracy, atol=accuracy).y[:, -1]
    z[support], z[:, request] = end[:-ell], end[-ell:]
