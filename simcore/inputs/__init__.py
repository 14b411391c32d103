"""From observed data to a model's inputs: distributions, and rates that vary."""

from simcore.inputs._distributions import *
from simcore.inputs._rates import *

__all__ = [name for name in dir() if not name.startswith("_")]
