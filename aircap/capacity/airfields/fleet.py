"""An airfield's wake classes: how often each follows each, and the separation between them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from aircap.arrays import Floats
from aircap.capacity.airfields.keys import AirfieldKeys
from aircap.capacity.airfields.standards import (
    HEAVY_WEIGHTS,
    ICAO_WORDS,
    OWN,
    STANDARDS,
    USUAL_OCCUPANCY_SECONDS,
    VISUAL_NM,
    ByPair,
)
from aircap.capacity.spacing.separation import Separation
from aircap.errors import AircapError, located
from aircap.names.conditions import INSTRUMENT, VISUAL

T = TypeVar("T")


class Fleet(NamedTuple):
    classes: Sequence[str]
    pair_shares: Floats  # by leader and follower

    @classmethod
    def at_random(cls, shares: Mapping[str, float]) -> "Fleet":
        flown = {name: share for name, share in shares.items() if share}
        each = np.array(list(flown.values())) / sum(flown.values())
        return cls(list(flown), np.outer(each, each))

    @classmethod
    def repeating(cls, order: Sequence[str]) -> "Fleet":
        classes = list(dict.fromkeys(order))
        pair_shares = np.zeros((len(classes), len(classes)))
        for leader, follower in zip(order, [*order[1:], order[0]], strict=True):
            pair_shares[classes.index(leader), classes.index(follower)] += 1 / len(order)
        return cls(classes, pair_shares)


def fleet_of(keys: AirfieldKeys) -> Fleet:
    if keys.order:
        with located("order"):
            return Fleet.repeating([_class(keys, name) for name in keys.order])
    return Fleet.at_random(by_class(keys, "fleet", keys.fleet or {}))


def by_class(keys: AirfieldKeys, key: str, stated: Mapping[str, T]) -> dict[str, T]:
    """The same table, under the standard's own names."""
    with located(key):
        named = {_class(keys, name): value for name, value in stated.items()}
        if len(named) < len(stated):
            raise AircapError("a class is given twice; keep one")
    return named


def _class(keys: AirfieldKeys, name: str) -> str:
    """The classes of a user's own standard are those of the fleet."""
    if keys.standard == OWN:
        known = list(dict.fromkeys(keys.order or keys.fleet or ()))
    else:
        known, name = list(STANDARDS[keys.standard].speed_kt), name.strip().upper()
        name = ICAO_WORDS.get(name, name) if keys.standard == "ICAO" else name
    if name not in known:
        raise AircapError(
            f'"{name}" is not a class of the {keys.standard} standard; expected one of {", ".join(known)}'
        )
    return name


def separation_of(keys: AirfieldKeys, classes: Sequence[str], approaches: str = INSTRUMENT) -> Separation:
    """What the file states is used as it is. The rest is the standard's, or the least separation if that is more."""
    standard = STANDARDS[keys.standard]

    def for_each(key: str, usual: Mapping[str, float]) -> Floats:
        stated = getattr(keys, key)
        if isinstance(stated, float | int):
            return np.full(len(classes), float(stated))
        values = {**usual, **by_class(keys, key, stated or {})}
        if lacking := [name for name in classes if name not in values]:
            raise AircapError(f'{key} has nothing for the class "{lacking[0]}"; your own standard must give it')
        return np.array([values[name] for name in classes], float)

    def for_pairs(table: ByPair, otherwise: ArrayLike, names: Sequence[str] = classes) -> Floats:
        values = np.array([[table.get(leader, {}).get(follower, np.nan) for follower in names] for leader in names])
        return np.where(np.isnan(values), otherwise, values)

    def as_stated(key: str, usual: Floats) -> Floats:
        rows = by_class(keys, key, getattr(keys, key))
        return for_pairs({leader: by_class(keys, f"{key}.{leader}", row) for leader, row in rows.items()}, usual)

    weights = [standard.weights.get(name, "") for name in classes]
    widest_nm = for_pairs(VISUAL_NM if approaches == VISUAL else {}, np.inf, weights)
    at_the_threshold = for_pairs(standard.arrival_nm, 0)
    directly_behind = for_pairs(standard.directly_behind_nm, at_the_threshold)
    wake_seconds = for_pairs(standard.departure_seconds, 0)
    only_at_the_threshold = at_the_threshold * (at_the_threshold > directly_behind)
    is_stated = as_stated("arrival_nm", np.zeros_like(widest_nm)) > 0
    occupancy = {**dict.fromkeys(classes, USUAL_OCCUPANCY_SECONDS), **standard.occupancy_seconds}
    return Separation(
        speed_kt=for_each("speed_kt", standard.speed_kt),
        occupancy_seconds=for_each("occupancy_seconds", occupancy),
        airborne_seconds=as_stated("departure_seconds", wake_seconds) * np.isin(weights, HEAVY_WEIGHTS)[:, None],
        wake_on_approach=at_the_threshold > 0,
        wake_on_departure=wake_seconds > 0,
        arrival_nm=as_stated("arrival_nm", np.minimum(directly_behind.clip(keys.least_arrival_nm), widest_nm)),
        threshold_nm=np.where(is_stated, 0, np.minimum(only_at_the_threshold, widest_nm)),
        departure_seconds=as_stated("departure_seconds", wake_seconds.clip(keys.least_departure_seconds)),
        approach_nm=keys.approach_nm,
        release_nm=keys.release_nm,
        convention=keys.convention,
        buffer_seconds=keys.buffer_seconds,
        buffer_shrinks=keys.buffer == "Harris",
        gap_buffer_seconds=keys.buffer_seconds if keys.gap_buffer_seconds is None else keys.gap_buffer_seconds,
    )
