"""Benchmarks, and their runner: `python3 -m benches --help`."""
