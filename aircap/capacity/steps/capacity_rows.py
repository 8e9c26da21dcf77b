"""An airport's capacities to quote as rows: of `capacities`, `capacity_points` and `corrections`, and for `curves`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import polars as pl

from aircap.capacity.correcting import ChangeMade
from aircap.capacity.corrections import Correction
from aircap.capacity.curves.curve import CapacityCurve, ceilings
from aircap.capacity.quoting.capacity import AirportCapacities, Capacity
from aircap.capacity.quoting.rules import Evidence, is_quoted
from aircap.capacity.tables.capacities import Capacities, CapacityPoints, Corrections
from aircap.names.caveats import Caveats, caveats_to_text
from aircap.names.groups import Conditions, Group
from aircap.names.methods import ADJUSTED, CORRECTED, SPACING
from aircap.store.step import Tables


class QuotedCurve(NamedTuple):
    group: Group
    minutes: int
    method: str
    percentile: float | None
    curve: CapacityCurve
    basis: str
    caveats: Caveats

    @property
    def curve_id(self) -> str:
        return self.group.curve_id(self.minutes, self.method, self.percentile)


@dataclass(frozen=True)
class CapacityRows:
    airport: str
    capacities: AirportCapacities  # corrected
    evidence: Mapping[Conditions, Evidence]
    planning: tuple[str, float]
    entries: Sequence[Correction]
    changes: Sequence[ChangeMade]

    @cached_property
    def curves(self) -> list[QuotedCurve]:
        """Each group's before any correction, and then as corrected."""
        return [curve for each in self.capacities.by_group.values() for curve in self._curves_of(each)]

    def tables(self) -> Tables:
        quoted = [each for each in self.capacities.by_group.values() if is_quoted(each, self.evidence)]
        points = list(map(self._points, quoted))
        return {
            Capacities: list(map(self._capacity_row, quoted)),
            CapacityPoints: pl.concat(points) if points else [],
            Corrections: list(self._correction_rows()),
        }

    def _curves_of(self, capacity: Capacity) -> Iterator[QuotedCurve]:
        """One that is an estimate or a spacing curve as it stands keeps its name."""
        group = Group(self.airport, *capacity.conditions)
        before = capacity.uncorrected or (None if capacity.basis == CORRECTED else capacity)
        for minutes, curve in before.curves.items() if before else ():
            assert before
            own = self.evidence[capacity.conditions]
            source, name = (own.spacing, (SPACING, None)) if before.basis == SPACING else (own.planning, self.planning)
            method, percentile = name if source.get(minutes) == curve else (ADJUSTED, None)
            yield QuotedCurve(group, minutes, method, percentile, curve, before.basis, before.caveats)
        reached = {
            m for change in self.changes if change.conditions == group.conditions for m in change.windows_minutes
        }
        for minutes, curve in capacity.curves.items():
            if minutes in reached or not before or curve != before.curves.get(minutes):
                yield QuotedCurve(group, minutes, CORRECTED, None, curve, capacity.basis, capacity.caveats)

    @cached_property
    def _curve_ids(self) -> dict[tuple[Conditions, int], str]:
        return {(each.group.conditions, each.minutes): each.curve_id for each in self.curves}

    def _keys(self, conditions: Conditions) -> dict[str, str]:
        group = Group(self.airport, *conditions)
        return {**group._asdict(), "group_id": group.id}

    def _capacity_row(self, capacity: Capacity) -> dict[str, Any]:
        own = self.evidence.get(capacity.conditions)
        return self._keys(capacity.conditions) | {
            "arrivals_an_hour": capacity.hourly.max_arrivals,
            "departures_an_hour": capacity.hourly.max_departures,
            "total_an_hour": capacity.total,
            "basis": capacity.basis,
            "curve_id": self._curve_ids[capacity.conditions, capacity.longest_window],
            "verdict": own.verdict if own else None,
            "record_an_hour": int((own.hours.arrivals + own.hours.departures).max()) if own and own.hours else None,
            "caveat": caveats_to_text(capacity.caveats),
        }

    def _points(self, capacity: Capacity) -> pl.DataFrame:
        curves = sorted({**capacity.curves, 60: capacity.hourly}.items())
        points = [(minutes, *point) for minutes, curve in curves for point in enumerate(ceilings(curve).tolist())]
        same = self._keys(capacity.conditions) | {"basis": capacity.basis}
        return pl.DataFrame(points, ["window_minutes", "arrivals", "departures"], orient="row").with_columns(
            pl.lit(value).alias(name) for name, value in same.items()
        )

    def _correction_rows(self) -> Iterator[dict[str, Any]]:
        """An entry that has changed nothing has one row, for its own group."""
        estimates = {(each.group.conditions, each.minutes): each for each in self.curves if each.method != CORRECTED}
        for number, entry in enumerate(self.entries, 1):
            reached = [(c.conditions, m) for c in self.changes if c.entry is entry for m in c.windows_minutes]
            own = entry.conditions, entry.window_minutes
            in_reach = (each for (group, m), each in estimates.items() if entry.covers(group) and m >= own[1])
            for conditions, minutes in reached or [own]:
                estimate = estimates.get((conditions, minutes)) or (None if reached else next(in_reach, None))
                yield self._keys(conditions) | {
                    "window_minutes": minutes,
                    "entry": number,
                    "action": entry.action,
                    "author": entry.author,
                    "reason": entry.reason,
                    "derived": (conditions, minutes) != own,
                    "curve_id": self._curve_ids[conditions, minutes] if reached else None,
                    "estimate_id": estimate.curve_id if estimate else None,
                }
