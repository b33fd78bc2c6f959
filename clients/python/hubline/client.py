"""A blocking client of hubline.v1."""

from __future__ import annotations

import dataclasses
import os
import random
import re
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta, tzinfo
from pathlib import Path
from typing import Any, TypeVar

import grpc
from google.protobuf import json_format

from . import _credentials, _wire, admin, model, updates
from .basics import Box
from .errors import DeadlineExceeded, Error, Unavailable, error_for
from .notices import Alert, Vehicle

DEFAULT_ADDRESS = "127.0.0.1:50051"

_Item = TypeVar("_Item")

_FIRST_PAUSE_SECONDS = 0.05
_LONGEST_PAUSE_SECONDS = 1.0

# A balancer resets the stream of a call whose server has died: that is CANCELLED or INTERNAL.
_CODES_WORTH_RETRYING = ("UNAVAILABLE", "CANCELLED", "INTERNAL")

# For each kind of question: its RPC, and its field in the messages of PlanJourneys.
_QUESTIONS: dict[type, tuple[str, str]] = {
    model.EarliestArrival: ("GetEarliestArrival", "earliest_arrival"),
    model.LatestDeparture: ("GetLatestDeparture", "latest_departure"),
    model.Profile: ("GetProfile", "profile"),
    model.ParetoJourneys: ("GetParetoJourneys", "pareto_journeys"),
}


class Client:
    """Any number of threads may share one. It connects on first use.

    `address` defaults to $HUBLINE_SERVER, or else 127.0.0.1:50051. `timeout` bounds each call that
    returns one reply, with its retries; a stream has only the timeout that it is given.

    `token` is a bearer token. `tls` turns TLS on, and so does each argument after it: the PEM file
    of the authorities to trust, the name to expect in the server's certificate, and the PEM files
    for mutual TLS. Each defaults to a variable, such as $HUBLINE_TOKEN or $HUBLINE_SERVER_CA.

    A call that finds the server unavailable, or that a balancer cuts off, is sent again, up to
    `retries` times. Updates are absolute, so repeating one is safe unless another writer has
    changed the same run in between. A stream of replies is retried only until its first one, except
    for a watch by id, and a stream of requests never. Closing an iterator cancels its call.
    """

    def __init__(
        self,
        address: str | None = None,
        *,
        timeout: timedelta | None = timedelta(minutes=1),
        retries: int = 4,
        token: str | None = None,
        tls: bool = False,
        server_ca: str | Path | None = None,
        server_name: str | None = None,
        client_cert: str | Path | None = None,
        client_key: str | Path | None = None,
    ) -> None:
        self.address = address or os.environ.get("HUBLINE_SERVER") or DEFAULT_ADDRESS
        self.timeout = timeout
        self.retries = retries
        self._closed = threading.Event()
        self._zone: tzinfo | None = None
        options = [
            ("grpc.max_receive_message_length", 256 << 20),
            # By default a server that starts late can go unnoticed for two minutes.
            ("grpc.initial_reconnect_backoff_ms", 100),
            ("grpc.max_reconnect_backoff_ms", 1000),
            # Without pings, a watch on a dead link would wait for ever.
            ("grpc.keepalive_time_ms", 15_000),
            ("grpc.keepalive_timeout_ms", 10_000),
            ("grpc.http2.max_pings_without_data", 0),
        ]
        if self.address.startswith(("127.", "[::1]:", "localhost:")):
            options.append(("grpc.enable_http_proxy", 0))
        self._metadata = _credentials.metadata_for(token)
        self._channel, self._tls = _credentials.open_channel(
            self.address,
            options,
            tls=tls,
            server_ca=server_ca,
            server_name=server_name,
            client_cert=client_cert,
            client_key=client_key,
        )

    def close(self) -> None:
        self._closed.set()
        self._channel.close()

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def plan(self, question: model.ListJourneys | model.Question) -> model.Answer:
        """Finding no journey is no error: the answer is empty, and its info says why."""
        is_list = isinstance(question, model.ListJourneys)
        rpc = "ListJourneys" if is_list else _QUESTIONS[type(question)][0]
        return _read_answer(self._call("JourneyService", rpc, **_wire.fields_of(question)))

    def plan_many(
        self, questions: Iterable[model.Question], *, timeout: timedelta | None = None
    ) -> Generator[tuple[int, model.Answer | Error], None, None]:
        """Over one stream. Yields each question's index with its answer or error, in any order."""
        requests = (
            {"request_id": index, _field_in_stream(question): question}
            for index, question in enumerate(questions)
        )
        for reply in self._converse("JourneyService", "PlanJourneys", requests, timeout):
            if reply.HasField("failure"):
                yield reply.request_id, _read_failure(reply.failure)
            else:
                yield reply.request_id, _read_answer(getattr(reply, reply.WhichOneof("answer")))

    def pages(
        self, question: model.ListJourneys | model.Profile, *, earlier: bool = False
    ) -> Iterator[model.Answer]:
        """The first page, and then later or earlier ones without end. Some may be empty."""
        while True:
            page = self.plan(question)
            yield page
            token = page.earlier_page_token if earlier else page.later_page_token
            question = dataclasses.replace(question, page_token=token)

    def journey(
        self, journey_id: str, *, options: model.QueryOptions | None = None
    ) -> model.WatchNews:
        """Its present state: the first news that a watch would give."""
        reply = self._call("JourneyService", "GetJourney", journey_id=journey_id, options=options)
        return _wire.read(model.WatchNews, reply, self._feed_zone())

    def travel_time_matrix(
        self,
        origins: Iterable[model.Place],
        destinations: Iterable[model.Place],
        departure_time: datetime | None = None,
        *,
        window: model.DepartureWindow | None = None,
        max_travel_time: timedelta | None = None,
        options: model.QueryOptions | None = None,
        timeout: timedelta | None = None,
    ) -> Generator[model.MatrixRow, None, None]:
        """One row for each origin, in order."""
        percentiles = () if window is None else tuple(window.percentiles) or (50,)
        replies = self._stream(
            "JourneyService",
            "GetTravelTimeMatrix",
            timeout,
            origins=origins,
            destinations=destinations,
            departure_time=departure_time,
            window=window,
            max_travel_time=max_travel_time,
            options=options,
        )
        for reply in replies:
            info = _wire.read(model.AnswerInfo, reply.info)
            for row in reply.rows:
                yield model.MatrixRow(row.origin_index, row.travel_seconds[:], percentiles, info,
                                      row.without_stop, reply.destinations_without_stop)

    def reachable_stops(
        self,
        origin: model.Place,
        departure_time: datetime | None = None,
        max_travel_time: timedelta | None = None,
        *,
        options: model.QueryOptions | None = None,
    ) -> model.Reach:
        reply = self._call(
            "JourneyService",
            "GetReachableStops",
            origin=origin,
            departure_time=departure_time,
            max_travel_time=max_travel_time,
            options=options,
        )
        return _wire.read(model.Reach, reply, _wire.zone_named(reply.info.time_zone))

    def isochrones(
        self,
        origin: model.Place,
        departure_time: datetime | None = None,
        travel_times: Sequence[timedelta] = (),
        *,
        window: model.DepartureWindow | None = None,
        options: model.QueryOptions | None = None,
    ) -> model.Isochrones:
        """By default for 15, 30, 45 and 60 minutes."""
        reply = self._call(
            "JourneyService",
            "GetIsochrones",
            origin=origin,
            departure_time=departure_time,
            travel_times=travel_times,
            window=window,
            options=options,
        )
        return _wire.read(model.Isochrones, reply)

    def walk(
        self,
        origin: model.Place,
        destination: model.Place,
        *,
        meters_per_second: float | None = None,
        wheelchair: bool = False,
        include_steps: bool = False,
    ) -> model.WalkAlone | None:
        """None if there is no walk of up to 10 km."""
        reply = self._call(
            "JourneyService",
            "GetWalk",
            origin=origin,
            destination=destination,
            meters_per_second=meters_per_second,
            wheelchair=wheelchair,
            include_steps=include_steps,
        )
        return _wire.read(model.WalkAlone, reply) if reply.HasField("duration") else None

    def watch(
        self,
        journey: str | model.Journey,
        *,
        origin: model.Place | None = None,
        destination: model.Place | None = None,
        earliest_departure_time: datetime | None = None,
        options: model.QueryOptions | None = None,
        timeout: timedelta | None = None,
    ) -> Generator[model.WatchNews, None, None]:
        """News of a journey or its id: at once, and then until it is over.

        A watch by id that is cut off resumes from the last journey that it gave, with all its
        retries anew. A leg_index then counts in that journey.
        """
        by_id = isinstance(journey, str)
        zone = None if isinstance(journey, str) else journey.departure_time.tzinfo
        replies = self._stream(
            "JourneyService",
            "WatchJourney",
            timeout,
            _resume_watch if by_id else None,
            journey_id=journey if by_id else None,
            journey=None if by_id else journey,
            origin=origin,
            destination=destination,
            earliest_departure_time=earliest_departure_time,
            options=options,
        )
        for reply in replies:
            yield _wire.read(model.WatchNews, reply, zone or self._feed_zone())

    def search_places(
        self,
        name: str = "",
        *,
        near: model.Coordinates | None = None,
        radius_meters: float | None = None,
        kinds: Sequence[model.PlaceKind] = (),
        limit: int | None = None,
    ) -> model.FoundPlaces:
        """For a search box. The `place` of each result goes into a question unchanged."""
        reply = self._call(
            "NetworkService",
            "SearchPlaces",
            name=name,
            near=near,
            radius_meters=radius_meters,
            kinds=kinds,
            limit=limit,
        )
        return _wire.read(model.FoundPlaces, reply)

    def search_stops(
        self,
        name: str = "",
        *,
        near: model.Coordinates | None = None,
        radius_meters: float | None = None,
        include_children: bool = False,
        limit: int | None = None,
        box: Box | None = None,
    ) -> model.FoundStops:
        reply = self._call(
            "NetworkService",
            "SearchStops",
            name=name,
            near=near,
            radius_meters=radius_meters,
            include_children=include_children,
            box=box,
            limit=limit,
        )
        return _wire.read(model.FoundStops, reply)

    def stops(self, *, timeout: timedelta | None = None) -> Generator[model.Stop, None, None]:
        """All of every kind, in the feed's order."""
        for reply in self._stream("NetworkService", "ListStops", timeout):
            for stop in reply.stops:
                yield _wire.read(model.Stop, stop)

    def stop(self, stop_id: str, *, language: str = "") -> model.StopDetails:
        reply = self._call("NetworkService", "GetStop", stop_id=stop_id, language=language)
        return _wire.read(model.StopDetails, reply, _wire.zone_named(reply.timetable.time_zone))

    def routes(
        self,
        name: str = "",
        *,
        agency_ids: Sequence[str] = (),
        modes: Sequence[model.Mode] = (),
        include_lines: bool = False,
    ) -> list[model.Route]:
        return self._list_all(
            "ListRoutes",
            "routes",
            model.Route,
            name=name,
            agency_ids=agency_ids,
            modes=modes,
            include_lines=include_lines,
        )

    def route(
        self, route_id: str, *, include_lines: bool = False, language: str = ""
    ) -> model.RouteDetails:
        reply = self._call(
            "NetworkService",
            "GetRoute",
            route_id=route_id,
            include_lines=include_lines,
            language=language,
        )
        return _wire.read(model.RouteDetails, reply, _wire.zone_named(reply.timetable.time_zone))

    def alerts(
        self,
        *,
        route_ids: Sequence[str] = (),
        stop_ids: Sequence[str] = (),
        active_only: bool = False,
        language: str = "",
    ) -> list[Alert]:
        return self._list_all(
            "ListAlerts",
            "alerts",
            Alert,
            route_ids=route_ids,
            stop_ids=stop_ids,
            active_only=active_only,
            language=language,
        )

    def streets(self, box: Box) -> model.StreetLines:
        return _wire.read(model.StreetLines, self._call("NetworkService", "ListStreets", box=box))

    def vehicles(self, *, route_ids: Sequence[str] = (), box: Box | None = None) -> list[Vehicle]:
        return self._list_all("ListVehicles", "vehicles", Vehicle, route_ids=route_ids, box=box)

    def departures(
        self,
        stop_id: str = "",
        start_time: datetime | None = None,
        *,
        stop_ids: Sequence[str] = (),
        near: model.Coordinates | None = None,
        radius_meters: float | None = None,
        window: timedelta | None = None,
        limit: int | None = None,
        route_ids: Sequence[str] = (),
        modes: Sequence[model.Mode] = (),
        schedule_only: bool = False,
        min_version: model.TimetableVersion | None = None,
        language: str = "",
    ) -> model.Board:
        """Of all the stops that `stop_id`, `stop_ids` and `near` give."""
        reply = self._call(
            "NetworkService",
            "ListDepartures",
            stop_id=stop_id,
            stop_ids=stop_ids,
            near=near,
            radius_meters=radius_meters,
            start_time=start_time,
            window=window,
            limit=limit,
            route_ids=route_ids,
            modes=modes,
            schedule_only=schedule_only,
            min_version=min_version,
            language=language,
        )
        return _wire.read(model.Board, reply, _wire.zone_named(reply.timetable.time_zone))

    def trip(
        self,
        trip_id: str,
        service_date: date | None = None,
        start_time: str = "",
        *,
        schedule_only: bool = False,
        min_version: model.TimetableVersion | None = None,
        include_line: bool = False,
        language: str = "",
    ) -> model.Trip:
        """With no date, the run that is under way or else nearest in time."""
        reply = self._call(
            "NetworkService",
            "GetTrip",
            run={"trip_id": trip_id, "service_date": service_date, "start_time": start_time},
            schedule_only=schedule_only,
            min_version=min_version,
            include_line=include_line,
            language=language,
        )
        return _wire.read(model.Trip, reply, _wire.zone_named(reply.timetable.time_zone))

    def report(
        self, reports: Iterable[updates.Report], *, wait_for_labels: bool = False
    ) -> updates.DelayReceipt:
        """One update. A refused report raises nothing and holds back no other: see its verdict."""
        reply = self._call("DelayService", "ReportDelays", **_batch(reports, wait_for_labels))
        return _wire.read(updates.DelayReceipt, reply)

    def report_stream(
        self,
        batches: Iterable[Iterable[updates.Report]],
        *,
        wait_for_labels: bool = False,
        timeout: timedelta | None = None,
    ) -> Generator[updates.DelayReceipt, None, None]:
        """One receipt for each batch, in order. Nothing is sent until the first is asked for."""
        requests = (_batch(reports, wait_for_labels) for reports in batches)
        for reply in self._converse("DelayService", "StreamDelays", requests, timeout):
            yield _wire.read(updates.DelayReceipt, reply)

    def push_realtime(
        self, source: str, feed_message: bytes, *, feed: str = "", wait_for_labels: bool = False
    ) -> updates.RealtimeReceipt:
        """Sends one binary GTFS-Realtime message."""
        reply = self._call(
            "DelayService",
            "PushRealtime",
            source=source,
            feed_message=feed_message,
            feed=feed,
            wait_for_labels=wait_for_labels,
        )
        return _wire.read(updates.RealtimeReceipt, reply)

    def status(self, *, include_realtime_problems: bool = False) -> admin.Status:
        reply = self._call(
            "AdminService", "GetStatus", include_realtime_problems=include_realtime_problems
        )
        return _wire.read(
            admin.Status,
            reply,
            _wire.zone_named(reply.schedule.time_zone),
            labels_current=reply.labels.current,
            details=json_format.MessageToDict(reply, preserving_proto_field_name=True),
        )

    def reload_schedule(self) -> admin.Reload:
        return _wire.read(admin.Reload, self._call("AdminService", "ReloadSchedule"))

    def _list_all(self, rpc: str, field: str, cls: type[_Item], /, **fields: Any) -> list[_Item]:
        """Asks for one page after another, until it has them all."""
        items: list[_Item] = []
        while True:
            reply = self._call("NetworkService", rpc, offset=len(items), **fields)
            page = getattr(reply, field)
            zone = _wire.zone_named(reply.timetable.time_zone)
            items.extend(_wire.read(cls, item, zone) for item in page)
            if not page or len(items) >= reply.total:
                return items

    def _feed_zone(self) -> tzinfo:
        """For replies that name none. The server is asked once."""
        if self._zone is None:
            self._zone = _wire.zone_named(
                self._call("AdminService", "GetStatus").schedule.time_zone
            )
        return self._zone

    def _method(self, shape: str, service: str, rpc: str) -> Any:
        return getattr(self._channel, shape)(
            f"/hubline.v1.{service}/{rpc}",
            request_serializer=lambda request: request.SerializeToString(),
            response_deserializer=_wire.message_class(f"{rpc}Response").FromString,
        )

    def _call(self, service: str, rpc: str, /, **fields: Any) -> Any:
        request = _wire.make(f"{rpc}Request", **fields)
        method = self._method("unary_unary", service, rpc)
        attempts = _Attempts(self.timeout, self.retries, self._closed)
        while True:
            try:
                return method(request, timeout=attempts.seconds_left(), metadata=self._metadata)
            except grpc.RpcError as failure:
                attempts.pause_or_raise(self._explain(failure))

    def _stream(
        self,
        service: str,
        rpc: str,
        timeout: timedelta | None,
        resume: Callable[[Any, Any], None] | None = None,
        /,
        **fields: Any,
    ) -> Iterator[Any]:
        """`resume` fits the request to each reply, so that it can be sent again after a cut."""
        request = _wire.make(f"{rpc}Request", **fields)
        method = self._method("unary_stream", service, rpc)
        attempts = _Attempts(timeout, self.retries, self._closed)
        while True:
            call = method(request, timeout=attempts.seconds_left(), metadata=self._metadata)
            try:
                for reply in call:
                    attempts.renew(self.retries if resume else 0)
                    if resume:
                        resume(request, reply)
                    yield reply
                return
            except grpc.RpcError as failure:
                attempts.pause_or_raise(self._explain(failure))
            finally:
                call.cancel()

    def _converse(
        self, service: str, rpc: str, requests: Iterable[dict[str, Any]], timeout: timedelta | None
    ) -> Iterator[Any]:
        faults: list[Exception] = []

        # gRPC reads this on a thread of its own, and would swallow the cause of an exception.
        def messages() -> Iterator[Any]:
            try:
                for fields in requests:
                    yield _wire.make(f"{rpc}Request", **fields)
            except Exception as fault:
                faults.append(fault)

        seconds = None if timeout is None else timeout.total_seconds()
        method = self._method("stream_stream", service, rpc)
        call = method(messages(), timeout=seconds, metadata=self._metadata)
        try:
            yield from call
        except grpc.RpcError as failure:
            raise self._explain(failure) from None
        finally:
            call.cancel()
        if faults:
            raise faults[0]

    def _explain(self, failure: Any) -> Error:
        error = error_for(failure.code().name, failure.details() or "")
        if isinstance(error, (Unavailable, DeadlineExceeded)):
            message = f"the server at {self.address}: {error.message}"
            # A TLS port accepts the connection, and closes it at the first plaintext bytes.
            if not self._tls and re.match("failed to connect.*(closed|reset by)", error.message):
                message += "; if it has a certificate, pass tls=True"
            return error_for(error.code, message)
        return error


class _Attempts:
    """The deadline and the retries of one call."""

    def __init__(self, timeout: timedelta | None, retries: int, closed: threading.Event) -> None:
        self.retries = retries
        self._closed = closed
        self._deadline = None if timeout is None else time.monotonic() + timeout.total_seconds()
        self._pause = _FIRST_PAUSE_SECONDS

    def renew(self, retries: int) -> None:
        self.retries = retries
        self._pause = _FIRST_PAUSE_SECONDS

    def seconds_left(self) -> float | None:
        return None if self._deadline is None else self._deadline - time.monotonic()

    def pause_or_raise(self, error: Error) -> None:
        # Clients that failed together should not come back together.
        pause = self._pause * random.uniform(0.8, 1.2)
        left = self.seconds_left()
        in_time = left is None or left > pause
        if not (error.code in _CODES_WORTH_RETRYING and self.retries > 0 and in_time):
            raise error from None
        self.retries -= 1
        self._pause = min(2 * self._pause, _LONGEST_PAUSE_SECONDS)
        # Closing the client cancels its calls too.
        if self._closed.wait(pause):
            raise error from None


def _field_in_stream(question: model.Question) -> str:
    if type(question) not in _QUESTIONS:
        raise TypeError(f"a stream takes only exact questions, not {type(question).__name__}")
    return _QUESTIONS[type(question)][1]


def _resume_watch(request: Any, news: Any) -> None:
    request.journey_id = news.journey.id or request.journey_id


def _read_answer(reply: Any) -> model.Answer:
    zone = _wire.zone_named(reply.info.time_zone)
    if hasattr(reply, "journeys"):
        return _wire.read(model.Answer, reply, zone)
    found = (_wire.read(model.Journey, reply.journey, zone),) if reply.HasField("journey") else ()
    return _wire.read(model.Answer, reply, zone, journeys=found)


def _read_failure(failure: Any) -> Error:
    names = {code.value[0]: code.name for code in grpc.StatusCode}
    return error_for(names.get(failure.code, "UNKNOWN"), failure.message)


def _batch(reports: Iterable[updates.Report], wait_for_labels: bool) -> dict[str, Any]:
    return {"reports": [_report_fields(r) for r in reports], "wait_for_labels": wait_for_labels}


def _report_fields(report: updates.Report) -> dict[str, Any]:
    if isinstance(report, updates.Cancellation):
        return {"run": report.run, "cancellation": {}}
    if isinstance(report, updates.Withdrawal):
        return {"run": report.run, "withdrawal": {}}
    call = "stop_id" if isinstance(report.call, str) else "stop_sequence"
    if isinstance(report, updates.Skip):
        return {"run": report.run, call: report.call, "skip": {}}
    return {"run": report.run, call: report.call, "delay": report.delay}
