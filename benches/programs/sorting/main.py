"""Sorts random integers with the library's sort and a key function."""

import sys

seed = 42
items = []
for _ in range(int(sys.argv[1])):
    seed = seed * 48271 % 2147483647
    items.append(seed % 1000000)
items.sort(key=lambda item: -item)
checksum = 0
for item in items:
    checksum = (checksum * 31 + item) % 1000000007
print(checksum)
