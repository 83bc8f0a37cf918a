// Van Eck's sequence, with a map from each term to where it was last seen.
const { size } = require("../common");

const lastSeen = new Map();
let term = 0;
for (let i = 0; i < size; i++) {
  const next = i - (lastSeen.get(term) ?? i);
  lastSeen.set(term, i);
  term = next;
}
console.log(term, lastSeen.size);
