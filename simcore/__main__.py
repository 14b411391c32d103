"""``python -m simcore``, which is the same as the ``simcore`` command."""

import sys

from simcore._command.cli import main

if __name__ == "__main__":
    sys.exit(main())
