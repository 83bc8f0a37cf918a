// The CRC-32 of a megabyte, taken many times over with a table.
const { size } = require("../common");

const table = Int32Array.from({ length: 256 }, (_, entry) => {
  for (let bit = 0; bit < 8; bit++) entry = entry & 1 ? (entry >>> 1) ^ 0xedb88320 : entry >>> 1;
  return entry;
});
const data = Uint8Array.from({ length: 1000000 }, (_, i) => (i * 7) % 251);

function update(crc) {
  for (let i = 0; i < data.length; i++) crc = table[(crc ^ data[i]) & 0xff] ^ (crc >>> 8);
  return crc;
}

let crc = -1;
for (let round = 0; round < size; round++) crc = update(crc);
console.log(~crc >>> 0);
