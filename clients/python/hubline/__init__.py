"""A client of Hubline, the public-transit journey planner. docs/api.md has examples."""

from .client import Client
from .errors import (
    DeadlineExceeded, Error, InvalidArgument, NotFound, PermissionDenied, ResourceExhausted,
    Unauthenticated, Unavailable,
)
from .model import (
    Answer, AnswerInfo, Board, BoardingRule, Call, CallTime, Cancellation, Coordinates, Delay,
    DelayReceipt, DelayVerdict, Departure, DepartureStatus, DepartureWindow, Disruption,
    DisruptionKind, EarliestArrival, Engine, FoundStop, FoundStops, Journey, LatestDeparture, Leg,
    Limits, MatrixRow, Mode, NameMatch, Need, NoJourneyReason, ParetoJourneys, Place, Profile,
    Provision, QueryOptions, Question, Reach, ReachedStop, RealtimeProblem, RealtimeReceipt,
    RealtimeReport, Reload, Report, Restrictions, Ride, Route, Run, ScheduleStatus, ServerState,
    Skip, Status, Stop, StopDetails, StopKind, StreetStatus, TimetableInfo, TimetableVersion, Trip,
    Walk, WalkAlone, Walking, WalkStep, WatchNews, WatchState, Withdrawal,
)

__all__ = [
    "Answer", "AnswerInfo", "Board", "BoardingRule", "Call", "CallTime", "Cancellation", "Client",
    "Coordinates", "DeadlineExceeded", "Delay", "DelayReceipt", "DelayVerdict", "Departure",
    "DepartureStatus", "DepartureWindow", "Disruption", "DisruptionKind", "EarliestArrival",
    "Engine", "Error", "FoundStop", "FoundStops", "InvalidArgument", "Journey", "LatestDeparture",
    "Leg", "Limits", "MatrixRow", "Mode", "NameMatch", "Need", "NoJourneyReason", "NotFound",
    "ParetoJourneys", "PermissionDenied", "Place", "Profile", "Provision", "QueryOptions",
    "Question", "Reach", "ReachedStop", "RealtimeProblem", "RealtimeReceipt", "RealtimeReport",
    "Reload", "Report", "ResourceExhausted", "Restrictions", "Ride", "Route", "Run",
    "ScheduleStatus", "ServerState", "Skip", "Status", "Stop", "StopDetails", "StopKind",
    "StreetStatus", "TimetableInfo", "TimetableVersion", "Trip", "Unauthenticated", "Unavailable",
    "Walk", "WalkAlone", "WalkStep", "Walking", "WatchNews", "WatchState", "Withdrawal",
]
