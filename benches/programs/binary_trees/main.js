// Builds and drops many complete binary trees, while one large tree stays alive.
const { size: deepest } = require("../common");

function build(depth) {
  if (depth === 0) return { left: null, right: null };
  return { left: build(depth - 1), right: build(depth - 1) };
}

const size = (tree) => (tree === null ? 0 : 1 + size(tree.left) + size(tree.right));

const lasting = build(deepest);
for (let depth = 4; depth <= deepest; depth += 4) {
  let total = 0;
  for (let round = 2 ** (deepest - depth + 4); round > 0; round--) total += size(build(depth));
  console.log(depth, total);
}
console.log(size(lasting));
