# SPDX-License-Identifier: LGPL-2.1-or-later
"""`python -m segdepth` is the `segdepth` command."""
import sys

from .command.main import main

sys.exit(main())
