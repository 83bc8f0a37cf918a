"""Compares compiled programs with Python's own numbers, strings and containers."""
