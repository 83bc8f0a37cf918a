// A pipeline of map, filter and reduce, whose functions capture variables.
const { size } = require("../common");

const items = Array.from({ length: 10000 }, (_, i) => i);
let total = 0;
for (let round = 0; round < size; round++) {
  const offset = round % 7;
  const sum = items
    .map((x) => x * 3 + offset)
    .filter((x) => x % 5 !== offset)
    .reduce((sum, x) => sum + x, 0);
  total = (total + sum) % 1000000007;
}
console.log(total);
