// Gaussian elimination with pivoting, on a system of random equations.
const { size: n, random } = require("../common");

const rows = [];
for (let i = 0; i < n; i++) {
  const row = [];
  for (let j = 0; j <= n; j++) row.push((random() % 1000) / 10);
  rows.push(row);
}
for (let column = 0; column < n; column++) {
  let pivot = column;
  for (let i = column + 1; i < n; i++)
    if (Math.abs(rows[i][column]) > Math.abs(rows[pivot][column])) pivot = i;
  [rows[column], rows[pivot]] = [rows[pivot], rows[column]];
  for (let i = column + 1; i < n; i++) {
    const factor = rows[i][column] / rows[column][column];
    for (let j = column; j <= n; j++) rows[i][j] -= factor * rows[column][j];
  }
}
console.log((rows[n - 1][n] / rows[n - 1][n - 1]).toFixed(6));
