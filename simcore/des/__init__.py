"""Discrete-event simulation: the scheduler, and the counters that watch a run."""

from simcore.des._counters import *
from simcore.des._inputs import *
from simcore.des._scheduler import *

__all__ = [name for name in dir() if not name.startswith("_")]
