"""What a server says of itself, and of a reload."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any

from .basics import ApiEnum
from .model import Limits, TimetableVersion


class ServerState(ApiEnum):
    UNSPECIFIED = 0
    LOADING = 1
    SERVING = 2
    OUT_OF_STEP = 3


@dataclass(frozen=True)
class Reload:
    changed: bool
    version: TimetableVersion
    kept_reports: int
    dropped_reports: int
    kept_trip_updates: int
    dropped_trip_updates: int


@dataclass(frozen=True)
class StreetStatus:
    credit: str
    edges: int
    linked_stops: int
    unlinked_stops: int


@dataclass(frozen=True)
class ScheduleStatus:
    time_zone: str
    first_service_date: date
    last_service_date: date
    stops: int
    routes: int
    trips: int
    footpaths: int
    feeds_without_service: int
    streets: StreetStatus | None = None


@dataclass(frozen=True)
class Status:
    """Its optional parts are absent while the server loads."""

    state: ServerState
    server_version: str
    now: datetime
    uptime: timedelta
    version: TimetableVersion | None
    schedule: ScheduleStatus | None
    default_limits: Limits | None
    delayed_runs: int
    cancelled_runs: int
    added_runs: int
    labels_current: bool
    # The whole reply, in Protobuf's JSON form and with the names of the .proto file.
    details: Mapping[str, Any] = field(repr=False)
