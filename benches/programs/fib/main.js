// The nth Fibonacci number, by plain recursion.
const { size } = require("../common");

function fib(n) {
  return n < 2 ? n : fib(n - 1) + fib(n - 2);
}

console.log(fib(size));
