"""Sources of uniform random numbers, and the theory of their periods."""

from simcore._arguments.distributions import as_sampler as as_sampler
from simcore._streams import as_source as as_source
from simcore._streams import split as split
from simcore._streams import uniforms as uniforms
from simcore._types import RngLike as RngLike
from simcore._types import Sampler as Sampler
from simcore._types import SamplerLike as SamplerLike
from simcore._types import UniformSource as UniformSource
from simcore.rng._battery import *
from simcore.rng._lcg import *
from simcore.rng._mersenne import *
from simcore.rng._modular import *
from simcore.rng._mrg import *
from simcore.rng._spectral import *

__all__ = [name for name in dir() if not name.startswith("_")]
