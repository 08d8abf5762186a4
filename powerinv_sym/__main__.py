"""`python -m powerinv_sym`, for where the `powerinv` script is not on the path."""

import sys

from powerinv_sym.cli import main

if __name__ == "__main__":
    sys.exit(main())
