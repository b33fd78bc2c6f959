"""What the other classes of the API are made of."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import Any


class ApiEnum(IntEnum):
    @classmethod
    def _missing_(cls, value: object) -> Any:
        """A value that a newer server has added reads as UNSPECIFIED."""
        return cls(0) if isinstance(value, int) else None


@dataclass(frozen=True)
class Coordinates:
    latitude: float
    longitude: float


@dataclass(frozen=True, kw_only=True)
class Box:
    south: float
    west: float
    north: float
    east: float
