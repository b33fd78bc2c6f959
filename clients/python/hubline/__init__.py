"""A client of Hubline, the public-transit journey planner. docs/api.md has examples."""

from .client import Client
from .errors import (
    DeadlineExceeded, Error, InvalidArgument, NotFound, PermissionDenied, ResourceExhausted,
    Unauthenticated, Unavailable,
)
from .model import (
    Answer, AnswerInfo, Board, BoardingRule, Call, CallTime, Cancellation, Coordinates, Delay,
    DelayReceipt, DelayVerdict, Departure, DepartureStatus, DepartureWindow, Disruption,
    DisruptionKind, EarliestArrival, Engine, FoundPlace, FoundPlaces, FoundStop, FoundStops,
    Journey, JourneyTag, LatestDeparture, Leg, Limits, ListJourneys, MatrixRow, Mode, NameMatch,
    Need, NoJourneyReason, OtherTime, ParetoJourneys, Place, PlaceKind, Preferences, Profile,
    Provision, QueryOptions, Question, Reach, ReachedStop, RealtimeProblem, RealtimeReceipt,
    RealtimeReport, Reload, Report, Restrictions, Ride, Route, Run, ScheduleStatus, ServerState,
    Skip, Status, Stop, StopDetails, StopKind, StreetStatus, TimetableInfo, TimetableVersion, Trip,
    Walk, WalkAlone, Walking, WalkStep, WatchNews, WatchState, Withdrawal,
)

__all__ = [
    "Answer", "AnswerInfo", "Board", "BoardingRule", "Call", "CallTime", "Cancellation", "Client",
    "Coordinates", "DeadlineExceeded", "Delay", "DelayReceipt", "DelayVerdict", "Departure",
    "DepartureStatus", "DepartureWindow", "Disruption", "DisruptionKind", "EarliestArrival",
    "Engine", "Error", "FoundPlace", "FoundPlaces", "FoundStop", "FoundStops", "InvalidArgument",
    "Journey", "JourneyTag", "LatestDeparture", "Leg", "Limits", "ListJourneys", "MatrixRow",
    "Mode", "NameMatch", "Need", "NoJourneyReason", "NotFound", "OtherTime", "ParetoJourneys",
    "PermissionDenied", "Place", "PlaceKind", "Preferences", "Profile", "Provision", "QueryOptions",
    "Question", "Reach", "ReachedStop", "RealtimeProblem", "RealtimeReceipt", "RealtimeReport",
    "Reload", "Report", "ResourceExhausted", "Restrictions", "Ride", "Route", "Run",
    "ScheduleStatus", "ServerState", "Skip", "Status", "Stop", "StopDetails", "StopKind",
    "StreetStatus", "TimetableInfo", "TimetableVersion", "Trip", "Unauthenticated", "Unavailable",
    "Walk", "WalkAlone", "WalkStep", "Walking", "WatchNews", "WatchState", "Withdrawal",
]
