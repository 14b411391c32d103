"""Queues: recurrences that simulate them, and exact formulas to check against."""

from simcore.queues._derivatives import *
from simcore.queues._events import *
from simcore.queues._formulas import *
from simcore.queues._networks import *
from simcore.queues._paths import *
from simcore.queues._random_walk import *
from simcore.queues._recurrences import *
from simcore.queues._station import *
from simcore.queues._transients import *

__all__ = [name for name in dir() if not name.startswith("_")]
