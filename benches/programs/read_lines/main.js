// Reads a large file line by line, and counts its characters and errors.
const input = require("fs").createReadStream(process.argv[2]);
let [lines, characters, errors] = [0, 0, 0];
require("readline")
  .createInterface({ input })
  .on("line", (line) => {
    lines++;
    characters += line.length;
    if (line.startsWith("ERROR")) errors++;
  })
  .on("close", () => console.log(lines, characters, errors));
