"""The ``simcore`` command, which gives a student their own copy of the chapters."""
