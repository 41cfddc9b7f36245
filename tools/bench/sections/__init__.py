# SPDX-License-Identifier: LGPL-2.1-or-later
"""Every module here is a section: its docstring's first line is its title, and `run(bench)` fills the report."""
