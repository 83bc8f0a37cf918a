"""Reads a large file line by line, and counts its characters and errors."""

import sys

lines = characters = errors = 0
with open(sys.argv[1]) as file:
    for line in file:
        lines += 1
        characters += len(line) - 1
        errors += line.startswith("ERROR")
print(lines, characters, errors)
