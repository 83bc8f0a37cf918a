// The spectral norm of an infinite matrix, by the power method.
const { size } = require("../common");

const entry = (i, j) => 1 / (((i + j) * (i + j + 1)) / 2 + i + 1);

function times(vector, transposed) {
  const result = [];
  for (let i = 0; i < vector.length; i++) {
    let sum = 0;
    for (let j = 0; j < vector.length; j++)
      sum += (transposed ? entry(j, i) : entry(i, j)) * vector[j];
    result.push(sum);
  }
  return result;
}

let u = new Array(size).fill(1);
let v = u;
for (let round = 0; round < 10; round++) {
  v = times(times(u, false), true);
  u = times(times(v, false), true);
}
let [uv, vv] = [0, 0];
for (let i = 0; i < size; i++) {
  uv += u[i] * v[i];
  vv += v[i] * v[i];
}
console.log(Math.sqrt(uv / vv).toFixed(9));
