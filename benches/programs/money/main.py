"""Totals invoice lines exactly, with the tax of each rounded to the cent."""

import sys
from decimal import ROUND_HALF_UP, Decimal

cent, tax_rate, total = Decimal("0.01"), Decimal("0.0825"), Decimal(0)
seed = 42
for _ in range(int(sys.argv[1])):
    seed = seed * 48271 % 2147483647
    amount = cent * (seed % 10000) * (1 + seed % 7)
    total += amount + (amount * tax_rate).quantize(cent, ROUND_HALF_UP)
print(total)
