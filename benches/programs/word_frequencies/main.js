// Counts random words in a map, and finds the most frequent.
const { size, random } = require("../common");

const counts = new Map();
for (let words = size; words > 0; words--) {
  let word = "";
  for (let letters = 2 + (random() % 4); letters > 0; letters--) word += "etaoinshr"[random() % 9];
  counts.set(word, (counts.get(word) ?? 0) + 1);
}
let highest = 0;
for (const count of counts.values()) highest = Math.max(highest, count);
console.log(counts.size, highest);
