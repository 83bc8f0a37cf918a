// The Levenshtein distance of two random strings.
const { size, random } = require("../common");

const randomText = (length) => Array.from({ length }, () => "acgt"[random() % 4]).join("");

function distance(a, b) {
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  let current = previous.slice();
  for (let i = 0; i < a.length; i++) {
    current[0] = i + 1;
    for (let j = 0; j < b.length; j++) {
      const replaced = previous[j] + (a[i] === b[j] ? 0 : 1);
      current[j + 1] = Math.min(replaced, Math.min(previous[j + 1], current[j]) + 1);
    }
    [previous, current] = [current, previous];
  }
  return previous[b.length];
}

console.log(distance(randomText(size), randomText(size)));
