# SPDX-License-Identifier: LGPL-2.1-or-later
"""The `segdepth` command. Each subcommand is a module with `add_arguments(parser)` and `run(arguments)`."""
