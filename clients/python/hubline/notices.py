"""Alerts and vehicles. The classes mirror alert.proto and vehicle.proto."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from .basics import ApiEnum, Coordinates


class AlertCause(ApiEnum):
    UNSPECIFIED = 0
    OTHER = 2
    TECHNICAL_PROBLEM = 3
    STRIKE = 4
    DEMONSTRATION = 5
    ACCIDENT = 6
    HOLIDAY = 7
    WEATHER = 8
    MAINTENANCE = 9
    CONSTRUCTION = 10
    POLICE_ACTIVITY = 11
    MEDICAL_EMERGENCY = 12
    SPECIAL_EVENT = 13


class AlertEffect(ApiEnum):
    UNSPECIFIED = 0
    NO_SERVICE = 1
    REDUCED_SERVICE = 2
    SIGNIFICANT_DELAYS = 3
    DETOUR = 4
    ADDITIONAL_SERVICE = 5
    MODIFIED_SERVICE = 6
    OTHER = 7
    STOP_MOVED = 9
    NO_EFFECT = 10
    ACCESSIBILITY_ISSUE = 11


class AlertSeverity(ApiEnum):
    UNSPECIFIED = 0
    INFO = 2
    WARNING = 3
    SEVERE = 4


class Occupancy(ApiEnum):
    UNSPECIFIED = 0
    EMPTY = 1
    MANY_SEATS = 2
    FEW_SEATS = 3
    STANDING_ROOM = 4
    CRUSHED = 5
    FULL = 6
    NOT_ACCEPTING_PASSENGERS = 7
    NOT_BOARDABLE = 9


@dataclass(frozen=True)
class StatedRun:
    """A Run as a realtime feed names it, which may be without a date."""

    trip_id: str
    service_date: date | None
    start_time: str


@dataclass(frozen=True)
class AlertPeriod:
    start_time: datetime | None
    end_time: datetime | None


@dataclass(frozen=True)
class AlertSelector:
    agency_id: str
    route_id: str
    route_type: int | None
    direction_id: int | None
    run: StatedRun | None
    stop_id: str
    reason: str


@dataclass(frozen=True)
class Alert:
    id: str
    source: str
    header: str
    description: str
    cause_detail: str
    effect_detail: str
    url: str
    language: str
    cause: AlertCause
    effect: AlertEffect
    severity: AlertSeverity
    periods: Sequence[AlertPeriod]
    closes: bool
    selectors: Sequence[AlertSelector]
    active: bool
    matched: bool
    reason: str


@dataclass(frozen=True)
class Vehicle:
    id: str
    source: str
    label: str
    coordinates: Coordinates | None
    bearing_degrees: float | None
    meters_per_second: float | None
    occupancy: Occupancy
    occupancy_percent: int | None
    position_time: datetime
    age: timedelta
    stop_id: str
    stop_sequence: int | None
    at_stop: bool
    matched: bool
    reason: str
    run: StatedRun | None
    route_id: str
    headsign: str


@dataclass(frozen=True)
class NoticeCounts:
    total: int
    matched: int
    unmatched: Mapping[str, int]
