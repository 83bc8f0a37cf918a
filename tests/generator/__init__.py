"""A seeded generator of whole programs: `python3 -m tests.generator --help`."""
