// Counts the primes up to a limit with the sieve of Eratosthenes, ten times over.
const { size } = require("../common");

function countPrimes(limit) {
  const isComposite = new Uint8Array(limit + 1);
  let count = 0;
  for (let i = 2; i <= limit; i++) {
    if (isComposite[i]) continue;
    count++;
    for (let j = i * i; j <= limit; j += i) isComposite[j] = 1;
  }
  return count;
}

let total = 0;
for (let round = 0; round < 10; round++) total += countPrimes(size + round);
console.log(total);
