// A ball that bounces in a box, computed with small immutable vectors.
const { size } = require("../common");

class Vector {
  constructor(x, y) {
    this.x = x;
    this.y = y;
  }
  plus(other) {
    return new Vector(this.x + other.x, this.y + other.y);
  }
  times(factor) {
    return new Vector(this.x * factor, this.y * factor);
  }
  dot(other) {
    return this.x * other.x + this.y * other.y;
  }
}

const gravity = new Vector(0, -9.8);
let position = new Vector(1, 5);
let velocity = new Vector(3, 0);
let effort = 0;
for (let step = 0; step < size; step++) {
  velocity = velocity.plus(gravity.times(0.001));
  position = position.plus(velocity.times(0.001));
  if (position.y < 0) velocity = new Vector(velocity.x, 10);
  if (position.x < 0 || position.x > 10) velocity = new Vector(-velocity.x, velocity.y);
  effort += velocity.dot(velocity);
}
console.log((effort / size).toFixed(6));
