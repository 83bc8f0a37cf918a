// Totals invoice lines in whole cents, with the tax of each rounded to the cent.
const { size, random } = require("../common");

let total = 0;
for (let line = 0; line < size; line++) {
  const drawn = random();
  const amount = (drawn % 10000) * (1 + (drawn % 7));
  total += amount + Math.floor((amount * 825 + 5000) / 10000);
}
console.log((total / 100).toFixed(2));
