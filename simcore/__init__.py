"""The algorithms of *Stochastic Simulation: An Interactive Course*.

Uniforms (`simcore.rng`) become random inputs (`simcore.sampling`,
`simcore.processes`), fitted to data by `simcore.inputs`. They drive a model
(`simcore.queues`, `simcore.models`), whose output becomes an estimate with its error
(`simcore.output`). `simcore.notebook` draws it all, and is imported on request because
it needs the ``notebook`` extra.

The public names are those in each subpackage's ``__all__``.
"""

import importlib
from types import ModuleType

__all__ = [
    "des",
    "inputs",
    "models",
    "montecarlo",
    "optimize",
    "output",
    "processes",
    "queues",
    "rng",
    "sampling",
]


def __getattr__(name: str) -> ModuleType:
    """Import a subpackage when it is first used, so that one does not load them all."""
    if name not in __all__:
        raise AttributeError(f"module 'simcore' has no attribute {name!r}")
    return importlib.import_module(f"simcore.{name}")


def __dir__() -> list[str]:
    return __all__
