"""Between the package's classes and Protobuf messages, by the names of their fields.

The messages are built from descriptors at run time. So the package works with any release of
Protobuf, and beside any code that its user generates from the same files.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, timedelta, timezone, tzinfo
from decimal import Decimal
from enum import IntEnum
from functools import cache
from importlib import resources
from types import UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

from .basics import Coordinates
from .model import Place

T = TypeVar("T")
_Reader = Callable[[Any, tzinfo], Any]

_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)


def _load_api() -> Any:
    data = resources.files("hubline").joinpath("api.binpb").read_bytes()
    pool = descriptor_pool.DescriptorPool()
    for file in descriptor_pb2.FileDescriptorSet.FromString(data).file:
        pool.AddSerializedFile(file.SerializeToString())
    return pool


API = _load_api()


@cache
def _old_factory() -> Any:
    return message_factory.MessageFactory(API)


@cache
def message_class(name: str) -> Any:
    descriptor = API.FindMessageTypeByName(f"hubline.v1.{name}")
    if hasattr(message_factory, "GetMessageClass"):
        return message_factory.GetMessageClass(descriptor)
    return _old_factory().GetPrototype(descriptor)


def fields_of(value: Any) -> dict[str, Any]:
    return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}


def make(message_name: str, /, **fields: Any) -> Any:
    """A message with those of the fields that are not None."""
    message = message_class(message_name)()
    _fill(message, fields)
    return message


def _fill(message: Any, fields: Mapping[str, Any]) -> None:
    for name, value in fields.items():
        if value is None:
            continue
        target = getattr(message, name)
        is_message = message.DESCRIPTOR.fields_by_name[name].message_type is not None
        if hasattr(target, "extend"):
            _fill_list(target, name, value, is_message)
        elif is_message:
            _fill_message(target, name, value)
        else:
            setattr(message, name, _scalar(value))


def _scalar(value: Any) -> Any:
    if isinstance(value, date):
        return value.strftime("%Y%m%d")
    return str(value) if isinstance(value, Decimal) else value


def _fill_list(target: Any, name: str, items: Any, is_message: bool) -> None:
    if isinstance(items, str):
        raise TypeError(f"{name} {items!r} must be a list, not one string")
    if not is_message:
        target.extend(items)
        return
    for index, item in enumerate(items):
        _fill_message(target.add(), f"{name}[{index}]", item)


def _fill_message(target: Any, name: str, value: Any) -> None:
    target.SetInParent()
    kind = target.DESCRIPTOR.name
    if kind == "Timestamp":
        if not isinstance(value, datetime) or value.utcoffset() is None:
            raise ValueError(f"{name} {value!r} must be a datetime with a time zone")
        target.seconds, rest = divmod(value - _EPOCH, timedelta(seconds=1))
        target.nanos = rest.microseconds * 1000
    elif kind == "Duration":
        if not isinstance(value, timedelta):
            raise TypeError(f"{name} {value!r} must be a timedelta")
        sign = -1 if value < timedelta() else 1
        seconds, rest = divmod(abs(value), timedelta(seconds=1))
        target.seconds, target.nanos = sign * seconds, sign * rest.microseconds * 1000
    elif kind == "Place":
        _fill(target, _fields_of_place(name, value))
    else:
        _fill(target, value if isinstance(value, Mapping) else fields_of(value))


def _fields_of_place(name: str, place: object) -> dict[str, Any]:
    if isinstance(place, str):
        return {"stop_id": place}
    if isinstance(place, Coordinates):
        return {"coordinates": place}
    if isinstance(place, Mapping):
        stops = [{"stop_id": stop, "access_time": time} for stop, time in place.items()]
        return {"stop_list": {"stops": stops}}
    raise TypeError(f"{name} {place!r} must be a stop's id, Coordinates, or access times by stop")


def zone_named(name: str) -> tzinfo:
    """UTC if this machine does not know the zone. The instants are right all the same."""
    try:
        return ZoneInfo(name) if name else timezone.utc
    except (ZoneInfoNotFoundError, ValueError):
        return timezone.utc


def read(cls: type[T], message: Any, zone: tzinfo = timezone.utc, /, **given: Any) -> T:
    """Fields that are `given` are not read. One that the message lacks keeps its default."""
    known = message.DESCRIPTOR.fields_by_name
    for name, optional, reader in _readers(cls):
        if name in given or name not in known:
            continue
        absent = optional and not _has(message, name)
        given[name] = None if absent else reader(getattr(message, name), zone)
    return cls(**given)


def _has(message: Any, name: str) -> bool:
    value = getattr(message, name)
    return bool(value) if isinstance(value, str) else bool(message.HasField(name))


_READERS: dict[type, list[tuple[str, bool, _Reader]]] = {}


def _readers(cls: type) -> list[tuple[str, bool, _Reader]]:
    if cls not in _READERS:
        readers = []
        for name, hint in get_type_hints(cls).items():
            optional = get_origin(hint) in (Union, UnionType) and hint != Place
            readers.append((name, optional, _reader_for(get_args(hint)[0] if optional else hint)))
        _READERS[cls] = readers
    return _READERS[cls]


def _reader_for(hint: Any) -> _Reader:
    origin: object = get_origin(hint)
    if origin is Sequence:
        read_item = _reader_for(get_args(hint)[0])
        return lambda items, zone: tuple(read_item(item, zone) for item in items)
    if origin is Mapping:
        return lambda items, zone: dict(items)
    if hint == Place:
        return lambda message, zone: _read_place(message)
    if hint is datetime:
        return _read_time
    if hint is timedelta:
        return lambda length, zone: _read_length(length)
    if hint is Decimal:
        return lambda text, zone: Decimal(text)
    if hint is date:
        return lambda text, zone: date(int(text[:4]), int(text[4:6]), int(text[6:]))
    if dataclasses.is_dataclass(hint):
        model: Any = hint
        return lambda message, zone: read(model, message, zone)
    if issubclass(hint, IntEnum):
        enum: Any = hint
        return lambda number, zone: enum(number)
    return lambda value, zone: value


def _read_place(message: Any) -> Place:
    if message.HasField("coordinates"):
        return read(Coordinates, message.coordinates)
    if message.HasField("stop_list"):
        return {stop.stop_id: _read_length(stop.access_time) for stop in message.stop_list.stops}
    return str(message.stop_id)


def _read_length(message: Any) -> timedelta:
    return timedelta(seconds=message.seconds, microseconds=message.nanos / 1000)


def _read_time(message: Any, zone: tzinfo) -> datetime:
    # Python subtracts two times of one ZoneInfo by wall-clock time, so use a fixed offset.
    local = (_EPOCH + _read_length(message)).astimezone(zone)
    return local.replace(tzinfo=timezone(local.utcoffset() or timedelta()), fold=0)
