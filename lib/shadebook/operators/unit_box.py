"""A problem as it looks from the unit cube, in which no variable has a unit or an origin."""

import numpy as np

from shadebook._base.types import Floats
from shadebook.gate import Gate


class UnitBox(Gate):
    """A gate in front of `outer`, for its free coordinates; with `log`, by their logarithms where
    the bounds have one sign. It keeps a best point of its own, and `outer` ends the run.
    """

    def __init__(self, outer: Gate, log: bool = False) -> None:
        self.outer = outer
        self._free = np.flatnonzero(outer.width) if outer.width.any() else np.zeros(1, int)
        self._low, self._high = outer.lower[self._free], outer.upper[self._free]
        self._span = self._high - self._low
        self._logs = np.flatnonzero(log & (np.sign(self._low) * self._high > 0) & (self._span > 0))
        low, high = self._low[self._logs], self._high[self._logs]
        self.spans = np.log(abs(high)) - np.log(abs(low))  # of those logarithms
        x0 = None if outer.x0 is None or outer.evals else self.encoded(outer.x0)
        cube = np.tile([0.0, 1.0], (len(self._free), 1))
        never = np.array([outer.budget + 2])
        super().__init__(self._relay, cube, outer.budget + 1, x0=x0, record_at=never)

    def encoded(self, x: Floats) -> Floats:
        x, logs = x[self._free], self._logs
        shares = (x - self._low) / np.where(self._span, self._span, 1.0)
        shares[logs] = (np.log(abs(x[logs])) - np.log(abs(self._low[logs]))) / self.spans
        return shares.clip(0, 1)

    def decoded(self, shares: Floats) -> Floats:
        x = self._low + self._span * shares
        if len(logs := self._logs):
            x[..., logs] = self._low[logs] * np.exp(self.spans * shares[..., logs])
            x = np.maximum(x, self._low)
        x = np.minimum(x, self._high)
        if self.dim == self.outer.dim:
            return x
        whole = np.tile(self.outer.lower, (*x.shape[:-1], 1))
        whole[..., self._free] = x
        return whole

    def _relay(self, shares: Floats) -> Floats:
        values = self.outer(self.decoded(shares))
        return self.outer.rows if len(self.outer.rows) else values
