"""The reports that a client sends, and the receipts for them and for realtime messages."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta

from .model import Run, TimetableVersion
from .notices import NoticeCounts


@dataclass(frozen=True)
class Delay:
    """From one call on, which is its stop_sequence or its stop's id. Negative means early."""

    run: Run
    call: int | str
    delay: timedelta


@dataclass(frozen=True)
class Skip:
    run: Run
    call: int | str


@dataclass(frozen=True)
class Cancellation:
    run: Run


@dataclass(frozen=True)
class Withdrawal:
    run: Run


Report = Delay | Skip | Cancellation | Withdrawal


@dataclass(frozen=True)
class DelayVerdict:
    accepted: bool
    code: int
    message: str


@dataclass(frozen=True)
class DelayReceipt:
    verdicts: Sequence[DelayVerdict]
    version: TimetableVersion


@dataclass(frozen=True)
class RealtimeProblem:
    trip_id: str
    reason: str
    detail: str
    refused: bool
    route_id: str = ""
    stop_id: str = ""


@dataclass(frozen=True)
class RealtimeProblemGroup:
    id: str
    problem_counts: Mapping[str, int]


@dataclass(frozen=True)
class RealtimeReport:
    entities: int
    matched_updates: int
    refused_updates: int
    repaired_updates: int
    match_rate: float
    problem_counts: Mapping[str, int]
    problems: Sequence[RealtimeProblem]
    problems_by_route: Sequence[RealtimeProblemGroup] = ()
    problems_by_stop: Sequence[RealtimeProblemGroup] = ()
    alerts: NoticeCounts | None = None
    vehicles: NoticeCounts | None = None


@dataclass(frozen=True)
class RealtimeReceipt:
    ignored: bool
    report: RealtimeReport | None
    version: TimetableVersion
