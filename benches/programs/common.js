// What the Node twins share: the size, and the random numbers that every language draws alike.
let seed = 42;

exports.size = Number(process.argv[2]);
exports.random = () => (seed = (seed * 48271) % 2147483647);
