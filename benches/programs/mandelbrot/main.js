// Sums the escape times of a square grid over the Mandelbrot set.
const { size } = require("../common");

function escapeTime(real, imaginary) {
  let time = 0;
  for (let x = 0, y = 0; time < 200 && x * x + y * y <= 4; time++) {
    const next = x * x - y * y + real;
    y = 2 * x * y + imaginary;
    x = next;
  }
  return time;
}

let total = 0;
for (let row = 0; row < size; row++)
  for (let column = 0; column < size; column++)
    total += escapeTime((2 * column) / size - 1.5, (2 * row) / size - 1);
console.log(total);
