"""`python -m symfem`."""

import sys

from symfem.cli import main

sys.exit(main())
