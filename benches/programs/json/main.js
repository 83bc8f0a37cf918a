// Parses a file of JSON records ten times, and sums a field.
const text = require("fs").readFileSync(process.argv[2], "utf8");
let total = 0;
for (let round = 0; round < 10; round++) for (const record of JSON.parse(text)) total += record.id;
console.log(total);
