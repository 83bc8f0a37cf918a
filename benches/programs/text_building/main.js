// Formats records into a string, then splits it and scans its characters.
const { size } = require("../common");

let [digits, fields] = [0, 0];
for (let round = 0; round < size; round++) {
  let text = "";
  for (let i = 0; i < 1000; i++) text += `item${i}=${i * round},`;
  for (const field of text.split(",")) if (field.endsWith("0")) fields++;
  for (const c of text) if (c >= "0" && c <= "9") digits++;
}
console.log(fields, digits);
