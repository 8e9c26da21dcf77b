"""What two streams can do when they take turns."""

import numpy as np
from numpy.typing import ArrayLike

from aircap.arrays import Floats
from aircap.capacity.spacing.hourly_curve import HOUR


def taking_turns(gaps: ArrayLike, cycles: ArrayLike, shares: ArrayLike, filling: ArrayLike) -> Floats:
    """The corners, in flights an hour, of what two streams can do when the second fills the gaps in the first.

    The first's flights are at least `gaps` apart, and `cycles` apart if one of the second's goes between. Each further
    one adds `filling`. The last axis is for kinds of gap, such as wake pairs, which come in the given `shares`.

    The first corner has the flights that fit for nothing. Then each kind of gap is stretched to hold one more, the
    cheapest first. The last corner is the second stream alone. With arrivals 90 s apart and departures 60 s:

    >>> taking_turns(gaps=[90], cycles=[120], shares=[1], filling=[60]).tolist()
    [[40.0, 0.0], [30.0, 30.0], [0.0, 60.0]]
    """
    gaps, cycles, shares, filling = np.broadcast_arrays(gaps, cycles, shares, filling)
    fitting = np.maximum((gaps - cycles + 1e-9) // filling + 1, 0)
    stretch = cycles + fitting * filling - gaps
    order = stretch.argsort(axis=-1, kind="stable")

    def at_each_corner(unstretched: Floats, added: Floats) -> Floats:
        steps = [(shares * unstretched).sum(axis=-1, keepdims=True), np.take_along_axis(shares * added, order, axis=-1)]
        return np.concatenate(steps, axis=-1).cumsum(axis=-1)

    first = HOUR / at_each_corner(gaps, stretch)
    second, most = first * at_each_corner(fitting, np.ones_like(stretch)), HOUR / filling[..., :1]
    # Counted gap by gap, the second stream can pass its own limit. Such a corner is drawn back to where it does.
    excess, rise = (second - most).clip(0), np.diff(second, axis=-1, prepend=second[..., :1])
    first = first - np.diff(first, axis=-1, prepend=first[..., :1]) * excess / np.maximum(rise, excess + 1e-12)
    corners = np.stack([first, second - excess], axis=-1)
    return np.concatenate([corners, np.stack([0 * most, most], axis=-1)], axis=-2)
