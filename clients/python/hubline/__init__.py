"""A client of Hubline, the public-transit journey planner. docs/api.md has examples."""

from .admin import Reload, ScheduleStatus, ServerState, Status, StreetStatus
from .basics import Box, Coordinates
from .client import Client
from .errors import (
    DeadlineExceeded, Error, InvalidArgument, NotFound, PermissionDenied, ResourceExhausted,
    Unauthenticated, Unavailable,
)
from .fares import Fare, FareOptions, FareProduct, Money
from .model import (
    Answer, AnswerInfo, Board, BoardingRule, Call, CallTime, Departure, DepartureStatus,
    DepartureWindow, Disruption, DisruptionKind, EarliestArrival, Engine, FoundPlace, FoundPlaces,
    FoundStop, FoundStops, Isochrones, Journey, JourneyTag, LatestDeparture, Leg, Limits,
    ListJourneys, MatrixRow, Mode, NameMatch, Need, NoJourneyReason, OtherTime, ParetoJourneys,
    Place, PlaceKind, Preferences, Profile, Provision, QueryOptions, Question, Reach, ReachedStop,
    Restrictions, Ride, Route, RouteDetails, RouteVariant, Run, Stop, StopDetails, StopKind,
    StreetLines, TimetableInfo, TimetableVersion, Trip, Walk, WalkAlone, Walking, WalkStep,
    WatchNews, WatchState,
)
from .notices import (
    Alert, AlertCause, AlertEffect, AlertPeriod, AlertSelector, AlertSeverity, NoticeCounts,
    Occupancy, StatedRun, Vehicle,
)
from .updates import (
    Cancellation, Delay, DelayReceipt, DelayVerdict, RealtimeProblem, RealtimeProblemGroup,
    RealtimeReceipt, RealtimeReport, Report, Skip, Withdrawal,
)

__all__ = [
    "Alert", "AlertCause", "AlertEffect", "AlertPeriod", "AlertSelector", "AlertSeverity", "Answer",
    "AnswerInfo", "Board", "BoardingRule", "Box", "Call", "CallTime", "Cancellation", "Client",
    "Coordinates", "DeadlineExceeded", "Delay", "DelayReceipt", "DelayVerdict", "Departure",
    "DepartureStatus", "DepartureWindow", "Disruption", "DisruptionKind", "EarliestArrival",
    "Engine", "Error", "Fare", "FareOptions", "FareProduct", "FoundPlace", "FoundPlaces",
    "FoundStop", "FoundStops", "InvalidArgument", "Isochrones", "Journey", "JourneyTag",
    "LatestDeparture", "Leg", "Limits", "ListJourneys", "MatrixRow", "Mode", "Money", "NameMatch",
    "Need", "NoJourneyReason", "NotFound", "NoticeCounts", "Occupancy", "OtherTime",
    "ParetoJourneys", "PermissionDenied", "Place", "PlaceKind", "Preferences", "Profile",
    "Provision", "QueryOptions", "Question", "Reach", "ReachedStop", "RealtimeProblem",
    "RealtimeProblemGroup", "RealtimeReceipt", "RealtimeReport", "Reload", "Report",
    "ResourceExhausted", "Restrictions", "Ride", "Route", "RouteDetails", "RouteVariant", "Run",
    "ScheduleStatus", "ServerState", "Skip", "StatedRun", "Status", "Stop", "StopDetails",
    "StopKind", "StreetLines", "StreetStatus", "TimetableInfo", "TimetableVersion", "Trip",
    "Unauthenticated", "Unavailable", "Vehicle", "Walk", "WalkAlone", "Walking", "WalkStep",
    "WatchNews", "WatchState", "Withdrawal",
]
