"""A package, so that the benchmarks find this `tests` and not one that Ciw installs."""
