// Counts the ways to place n queens, by backtracking.
const { size } = require("../common");

function isSafe(columns, row, column) {
  for (let earlier = 0; earlier < row; earlier++) {
    const distance = columns[earlier] - column;
    if (distance === 0 || Math.abs(distance) === row - earlier) return false;
  }
  return true;
}

function solutions(columns, row) {
  if (row === columns.length) return 1;
  let count = 0;
  for (let column = 0; column < columns.length; column++) {
    if (!isSafe(columns, row, column)) continue;
    columns[row] = column;
    count += solutions(columns, row + 1);
  }
  return count;
}

console.log(solutions(new Array(size).fill(0), 0));
