// Sorts random integers with the library's sort and a comparison function.
const { size, random } = require("../common");

const items = Array.from({ length: size }, () => random() % 1000000);
items.sort((a, b) => b - a);
console.log(items.reduce((checksum, item) => (checksum * 31 + item) % 1000000007, 0));
