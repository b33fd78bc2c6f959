"""What a journey costs. The classes mirror fare.proto."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True, kw_only=True)
class FareOptions:
    media_id: str = ""
    rider_category_id: str = ""


@dataclass(frozen=True)
class Money:
    currency: str
    amount: Decimal
    micros: int

    def __str__(self) -> str:
        return f"{self.currency} {self.amount}"


@dataclass(frozen=True)
class FareProduct:
    id: str
    name: str
    price: Money | None
    leg_indices: Sequence[int]
    transfer: bool
    media_id: str
    media_name: str
    rider_category_id: str
    rider_category_name: str


@dataclass(frozen=True)
class Fare:
    """A total of None is unknown, and `reason` says why."""

    total: Money | None
    products: Sequence[FareProduct]
    uncovered_leg_indices: Sequence[int]
    reason: str
