// A large factorial, one multiplication at a time.
const { size } = require("../common");

let product = 1n;
for (let i = 2; i <= size; i++) product *= BigInt(i);
const digits = product.toString();
console.log(digits.length, digits.slice(0, 20));
