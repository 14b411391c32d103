"""What the chapters show: explorers, plots, tables, source code and answer checks.

This is the only part of simcore that needs matplotlib, pandas and Jupyter.
"""

from simcore.notebook._checks import *
from simcore.notebook._controls import *
from simcore.notebook._explorer import *
from simcore.notebook._plots import *
from simcore.notebook._source import *
from simcore.notebook._tables import *

__all__ = [name for name in dir() if not name.startswith("_")]
