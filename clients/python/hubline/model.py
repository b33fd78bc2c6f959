"""What is asked and answered.

Each class mirrors a message of proto/hubline/v1, whose comments give the defaults and ranges. A
datetime must have a time zone. Those in replies have the offset that the feed's zone has at that
instant, so they show local time and their arithmetic stays exact when the clocks change.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from .basics import ApiEnum
from .basics import Coordinates as Coordinates
from .fares import Fare, FareOptions
from .notices import Alert, Vehicle


class Mode(ApiEnum):
    UNSPECIFIED = 0
    TRAM = 1
    METRO = 2
    RAIL = 3
    BUS = 4
    FERRY = 5
    CABLE_TRAM = 6
    AERIAL_LIFT = 7
    FUNICULAR = 8
    TROLLEYBUS = 9
    MONORAIL = 10
    COACH = 11
    AIR = 12
    TAXI = 13
    OTHER = 14


class Need(ApiEnum):
    UNSPECIFIED = 0
    NOT_RULED_OUT = 1
    CONFIRMED = 2


class Provision(ApiEnum):
    UNSPECIFIED = 0
    YES = 1
    NO = 2


class StopKind(ApiEnum):
    UNSPECIFIED = 0
    PLATFORM = 1
    STATION = 2
    OTHER = 3


class BoardingRule(ApiEnum):
    UNSPECIFIED = 0
    REGULAR = 1
    NONE = 2
    PHONE_AGENCY = 3
    ASK_DRIVER = 4


class Engine(ApiEnum):
    UNSPECIFIED = 0
    LABELS = 1
    SCAN = 2


class NoJourneyReason(ApiEnum):
    UNSPECIFIED = 0
    NONE_WITHIN_LIMITS = 1
    DATE_NOT_COVERED = 2
    ORIGIN_NOT_SERVED = 3
    DESTINATION_NOT_SERVED = 4
    SAME_PLACE = 5


class NameMatch(ApiEnum):
    UNSPECIFIED = 0
    WHOLE = 1
    START = 2
    WORD_STARTS = 3
    PARTS = 4
    CODE = 5
    ABBREVIATED = 6
    APPROXIMATE = 7


class PlaceKind(ApiEnum):
    UNSPECIFIED = 0
    STOP = 1
    ADDRESS = 2
    LANDMARK = 3
    STREET = 4


class DepartureStatus(ApiEnum):
    UNSPECIFIED = 0
    LEAVES = 1
    CANCELLED = 2
    SKIPPED = 3
    MOVED = 4


class WatchState(ApiEnum):
    UNSPECIFIED = 0
    HOLDS = 1
    BROKEN = 2
    OVER = 3


class DisruptionKind(ApiEnum):
    UNSPECIFIED = 0
    CANCELLED = 1
    SKIPPED_STOP = 2
    MISSED = 3
    MOVED_PLATFORM = 4
    RESTRICTED = 5


class JourneyTag(ApiEnum):
    UNSPECIFIED = 0
    BEST = 1
    WALK_ALONE = 2
    FEWER_RIDES = 3
    LESS_WALKING = 4
    NEXT = 5


# A stop's or station's id, a point, or the caller's own access time for each of some stops.
Place = str | Coordinates | Mapping[str, timedelta]


@dataclass(frozen=True)
class TimetableVersion:
    schedule_fingerprint: str
    sequence: int


@dataclass(frozen=True, kw_only=True)
class Limits:
    max_transfers: int | None = None
    max_duration: timedelta | None = None
    search_horizon: timedelta | None = None
    pareto_slack: timedelta | None = None


@dataclass(frozen=True, kw_only=True)
class Walking:
    radius_meters: float | None = None
    meters_per_second: float | None = None


@dataclass(frozen=True, kw_only=True)
class Restrictions:
    modes: Sequence[Mode] = ()
    banned_agency_ids: Sequence[str] = ()
    banned_route_ids: Sequence[str] = ()
    banned_trip_ids: Sequence[str] = ()
    banned_stop_ids: Sequence[str] = ()
    wheelchair: Need = Need.UNSPECIFIED
    bike: Need = Need.UNSPECIFIED
    change_margin: timedelta | None = None
    via_stop_ids: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class QueryOptions:
    limits: Limits | None = None
    walking: Walking | None = None
    restrictions: Restrictions | None = None
    include_intermediate_calls: bool = False
    max_staleness: timedelta | None = None
    schedule_only: bool = False
    min_version: TimetableVersion | None = None
    include_walk_lines: bool = False
    include_walk_steps: bool = False
    include_ride_lines: bool = False
    include_fare: bool = False
    fare: FareOptions | None = None
    include_alerts: bool = False
    include_vehicles: bool = False
    language: str = ""


@dataclass(frozen=True, kw_only=True)
class Preferences:
    change_penalty: timedelta | None = None
    walk_reluctance: float | None = None
    wait_reluctance: float | None = None


@dataclass(frozen=True)
class ListJourneys:
    """The next good options, for a results screen. With neither time, they leave now."""

    origin: Place
    destination: Place
    departure_time: datetime | None = None
    arrival_time: datetime | None = None
    options: QueryOptions | None = None
    count: int = 0
    preferences: Preferences | None = None
    page_token: str = ""
    origin_walking: Walking | None = None
    destination_walking: Walking | None = None

    def __post_init__(self) -> None:
        if self.departure_time is not None and self.arrival_time is not None:
            raise ValueError("give departure_time or arrival_time, not both")


@dataclass(frozen=True)
class EarliestArrival:
    """With no time, it leaves now."""

    origin: Place
    destination: Place
    departure_time: datetime | None = None
    options: QueryOptions | None = None


@dataclass(frozen=True)
class LatestDeparture:
    origin: Place
    destination: Place
    arrival_time: datetime
    options: QueryOptions | None = None


@dataclass(frozen=True)
class ParetoJourneys:
    """The best journey for each number of rides. With neither time, it leaves now."""

    origin: Place
    destination: Place
    departure_time: datetime | None = None
    arrival_time: datetime | None = None
    options: QueryOptions | None = None

    def __post_init__(self) -> None:
        if self.departure_time is not None and self.arrival_time is not None:
            raise ValueError("give either departure_time or arrival_time")


@dataclass(frozen=True)
class Profile:
    """Each optimal journey that leaves within a window, by default the next hour."""

    origin: Place
    destination: Place
    start_time: datetime | None = None
    end_time: datetime | None = None
    options: QueryOptions | None = None
    full: bool = False
    page_size: int = 0
    page_token: str = ""


# The exact questions, which may share a stream.
Question = EarliestArrival | LatestDeparture | ParetoJourneys | Profile


@dataclass(frozen=True)
class Stop:
    id: str
    name: str
    kind: StopKind
    coordinates: Coordinates | None
    station_id: str
    platform_code: str
    code: str = ""
    time_zone: str = ""


@dataclass(frozen=True)
class Route:
    id: str
    short_name: str
    long_name: str
    type: int
    mode: Mode
    agency_id: str
    agency_name: str
    color: str = ""
    text_color: str = ""
    agency_url: str = ""
    url: str = ""
    polylines: Sequence[str] = ()


@dataclass(frozen=True)
class Run:
    trip_id: str
    service_date: date
    start_time: str = ""


@dataclass(frozen=True)
class CallTime:
    scheduled_time: datetime
    expected_time: datetime
    predicted: bool

    @property
    def delay(self) -> timedelta:
        return self.expected_time - self.scheduled_time


@dataclass(frozen=True)
class Call:
    stop: Stop
    stop_sequence: int
    arrival: CallTime
    departure: CallTime
    pickup: BoardingRule
    drop_off: BoardingRule
    interpolated: bool
    skipped: bool
    headsign: str = ""


@dataclass(frozen=True)
class _RunFacts:
    run: Run
    route: Route
    headsign: str
    trip_short_name: str
    headway_based: bool
    added: bool


@dataclass(frozen=True)
class Ride(_RunFacts):
    boarding: Call
    alighting: Call
    intermediate_calls: Sequence[Call]
    stays_seated: bool
    spare_time: timedelta | None = None
    timed_transfer: bool = False
    direction_id: int | None = None
    polyline: str = ""
    straight_line: bool = False
    vehicle: Vehicle | None = None


@dataclass(frozen=True)
class WalkStep:
    street_name: str
    distance_meters: int
    start: Coordinates


@dataclass(frozen=True)
class Walk:
    distance_meters: int | None
    straight_line: bool = False
    polyline: str = ""
    steps: Sequence[WalkStep] = ()


@dataclass(frozen=True)
class WalkAlone(Walk):
    duration: timedelta = timedelta()


@dataclass(frozen=True)
class Leg:
    """A ride or a walk. An end that is a point has only coordinates; a list of stops has none."""

    origin: Stop | None
    destination: Stop | None
    departure_time: datetime
    arrival_time: datetime
    ride: Ride | None
    walk: Walk | None
    alerts: Sequence[Alert] = ()


@dataclass(frozen=True)
class OtherTime:
    id: str = field(repr=False)
    departure_time: datetime
    arrival_time: datetime


@dataclass(frozen=True)
class Journey:
    departure_time: datetime
    arrival_time: datetime
    rides: int
    transfers: int
    legs: Sequence[Leg]
    # It holds the question too, so one journey can have several ids.
    id: str = field(default="", repr=False, compare=False)
    tags: Sequence[JourneyTag] = ()
    also_at: Sequence[OtherTime] = ()
    cost: timedelta | None = None
    fare: Fare | None = None

    @property
    def duration(self) -> timedelta:
        return self.arrival_time - self.departure_time


@dataclass(frozen=True)
class AnswerInfo:
    version: TimetableVersion
    engine: Engine
    limits: Limits
    no_journey_reason: NoJourneyReason
    time_zone: str
    several_time_zones: bool
    nearest_stop: Stop | None = None
    nearest_stop_meters: int | None = None


@dataclass(frozen=True)
class Answer:
    """The reply to any question. Lists and profiles have page tokens, and profiles a window."""

    journeys: Sequence[Journey]
    info: AnswerInfo
    earlier_page_token: str = ""
    later_page_token: str = ""
    start_time: datetime | None = None
    end_time: datetime | None = None

    @property
    def journey(self) -> Journey | None:
        """The first, if there is any."""
        return self.journeys[0] if self.journeys else None


@dataclass(frozen=True, kw_only=True)
class DepartureWindow:
    length: timedelta | None = None
    step: timedelta | None = None
    percentiles: Sequence[int] = (50,)


@dataclass(frozen=True)
class MatrixRow:
    """The travel times from one origin."""

    origin_index: int
    # By destination, then by percentile; -1 stands for no journey. It suits numpy.array().
    travel_seconds: Sequence[int]
    percentiles: Sequence[int]  # Empty without a window.
    info: AnswerInfo
    without_stop: bool = False  # No served stop lies within a walk of the origin.
    destinations_without_stop: int = 0  # The same in each row.

    def travel_time(self, destination: int, percentile: int | None = None) -> timedelta | None:
        """To the destination of that index, by default at the first percentile."""
        column = 0 if percentile is None else self.percentiles.index(percentile)
        seconds = self.travel_seconds[destination * max(len(self.percentiles), 1) + column]
        return None if seconds < 0 else timedelta(seconds=seconds)


@dataclass(frozen=True)
class ReachedStop:
    stop: Stop
    arrival_time: datetime
    travel_time: timedelta
    rides: int


@dataclass(frozen=True)
class Reach:
    stops: Sequence[ReachedStop]
    info: AnswerInfo


@dataclass(frozen=True)
class Isochrones:
    geojson: str  # A FeatureCollection, with the longest travel time first.
    info: AnswerInfo
    cell_meters: int


@dataclass(frozen=True)
class StreetLines:
    polylines: Sequence[str]
    named: int  # How many of them, from the first, have a name.
    credit: str


@dataclass(frozen=True)
class Disruption:
    kind: DisruptionKind
    leg_index: int
    run: Run
    stop_id: str


@dataclass(frozen=True)
class WatchNews:
    state: WatchState
    journey: Journey | None
    disruption: Disruption | None
    alternative: Journey | None
    version: TimetableVersion


@dataclass(frozen=True)
class TimetableInfo:
    version: TimetableVersion
    time_zone: str
    several_time_zones: bool


@dataclass(frozen=True)
class FoundPlace:
    kind: PlaceKind
    name: str
    place: Place
    coordinates: Coordinates | None
    match: NameMatch
    complete: bool
    distance_meters: float | None
    stops: Sequence[Stop]
    routes: Sequence[Route]
    category: str
    address: str
    locality: str


@dataclass(frozen=True)
class FoundPlaces:
    places: Sequence[FoundPlace]
    total: int
    timetable: TimetableInfo
    credit: str


@dataclass(frozen=True)
class FoundStop:
    stop: Stop
    match: NameMatch
    distance_meters: float | None


@dataclass(frozen=True)
class FoundStops:
    stops: Sequence[FoundStop]
    total: int
    timetable: TimetableInfo


@dataclass(frozen=True)
class StopDetails:
    stop: Stop
    station: Stop | None
    children: Sequence[Stop]
    routes: Sequence[Route]
    wheelchair: Provision
    timetable: TimetableInfo
    alerts: Sequence[Alert] = ()


@dataclass(frozen=True)
class Departure(_RunFacts):
    status: DepartureStatus
    call: Call
    scheduled_stop: Stop | None
    distance_meters: float | None = None
    alert_indices: Sequence[int] = ()
    direction_id: int | None = None
    vehicle: Vehicle | None = None


@dataclass(frozen=True)
class Board:
    departures: Sequence[Departure]
    end_time: datetime
    timetable: TimetableInfo
    alerts: Sequence[Alert] = ()


@dataclass(frozen=True)
class Trip(_RunFacts):
    cancelled: bool
    calls: Sequence[Call]
    wheelchair: Provision
    bikes: Provision
    continues_from: Sequence[Run]
    continues_as: Sequence[Run]
    timetable: TimetableInfo
    direction_id: int | None = None
    polyline: str = ""
    straight_line: bool = False
    vehicle: Vehicle | None = None
    alerts: Sequence[Alert] = ()


@dataclass(frozen=True)
class RouteVariant:
    direction_id: int | None
    headsign: str
    stops: Sequence[Stop]
    trips: int
    polyline: str
    straight_line: bool


@dataclass(frozen=True)
class RouteDetails:
    route: Route
    variants: Sequence[RouteVariant]
    alerts: Sequence[Alert]
    timetable: TimetableInfo
