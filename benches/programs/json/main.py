"""Parses a file of JSON records ten times, and sums a field."""

import json
import sys
from pathlib import Path

text = Path(sys.argv[1]).read_text()
print(sum(record["id"] for _ in range(10) for record in json.loads(text)))
