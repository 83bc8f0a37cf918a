// The product of two square matrices, held as arrays of rows.
const { size } = require("../common");

function matrix(n, shift) {
  const rows = [];
  for (let i = 0; i < n; i++) {
    const row = [];
    for (let j = 0; j < n; j++) row.push(((i * j + shift) % 17) * 0.25);
    rows.push(row);
  }
  return rows;
}

function multiply(a, b) {
  const n = a.length;
  const product = [];
  for (let i = 0; i < n; i++) {
    const row = [];
    for (let j = 0; j < n; j++) {
      let sum = 0;
      for (let k = 0; k < n; k++) sum += a[i][k] * b[k][j];
      row.push(sum);
    }
    product.push(row);
  }
  return product;
}

let total = 0;
for (const row of multiply(matrix(size, 1), matrix(size, 2))) for (const cell of row) total += cell;
console.log(total.toFixed(4));
