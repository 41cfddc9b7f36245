"""Every module here is a section: its docstring's first line is its title, and `run(bench)` fills the report."""
