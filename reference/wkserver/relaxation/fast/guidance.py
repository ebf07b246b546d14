"""What good rents say about the compact form of (LP), so that HiGHS can start near its optimum."""

from typing import TYPE_CHECKING

import numpy as np

from wkserver.relaxation.compact import CompactForm
from wkserver.relaxation.fast.timeline import Flags

if TYPE_CHECKING:
    from wkserver.relaxation.fast.sweeps import ExactCovers

_MARGIN = 0.3
"""A choice is unlikely if it is dearer than the best by this much of the lightest weight."""


def unlikely_variables(form: CompactForm, covers: "ExactCovers") -> Flags:
    """The variables that are probably 0 at the optimum. With them at 0 it is still feasible."""
    line = covers.timeline
    margin = _MARGIN * line.weights[-1]
    fresh = covers.fresh[:-1, np.newaxis]
    loaded = line.weights + covers.rents + covers.onward - fresh > margin

    earlier = np.flatnonzero(line.following < len(line))
    later = line.following[earlier]
    staying = covers.paid[later + 1] - covers.paid[earlier + 1] + covers.onward[later]
    kept, dropped = np.zeros((2, *loaded.shape), dtype=np.bool_)
    kept[later] = staying - fresh[later] > margin
    dropped[earlier] = fresh[later] - staying > margin
    loaded[:, -1] = dropped[:, -1] = False  # So the lightest class can always serve.

    shape = (len(line.instance.requests), len(line.counts))
    all_kept, all_loaded = np.zeros(shape, dtype=np.bool_), np.ones(shape, dtype=np.bool_)
    all_kept[line.times], all_loaded[line.times] = kept, loaded
    return form.marked(all_kept.T, all_loaded.T, line.repeated(dropped).T)
