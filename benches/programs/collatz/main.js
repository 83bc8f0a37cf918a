// The start below a limit with the longest Collatz sequence.
const { size } = require("../common");

function steps(n) {
  let count = 0;
  for (; n !== 1; count++) n = n % 2 === 0 ? n / 2 : 3 * n + 1;
  return count;
}

let [best, longest] = [1, 0];
for (let start = 1; start < size; start++) {
  const length = steps(start);
  if (length > longest) [best, longest] = [start, length];
}
console.log(best, longest);
