// The digits of pi, by Gibbons's spigot.
const { size } = require("../common");

let [numerator, accumulated, denominator, digits] = [1n, 0n, 1n, ""];
for (let k = 1n; digits.length < size; k++) {
  accumulated = (accumulated + numerator * 2n) * (2n * k + 1n);
  denominator *= 2n * k + 1n;
  numerator *= k;
  if (numerator > accumulated) continue;
  const digit = (numerator * 3n + accumulated) / denominator;
  if (digit === (numerator * 4n + accumulated) / denominator) {
    digits += digit;
    accumulated = (accumulated - denominator * digit) * 10n;
    numerator *= 10n;
  }
}
console.log(digits);
