// Sums the areas of a mixed list of shapes through a method.
const { size, random } = require("../common");

class Circle {
  constructor(radius) {
    this.radius = radius;
  }
  area(scale) {
    return 3.14 * this.radius * this.radius * scale;
  }
}

class Rectangle {
  constructor(width, height) {
    this.width = width;
    this.height = height;
  }
  area(scale) {
    return this.width * this.height * scale;
  }
}

class Triangle {
  constructor(side, height) {
    this.side = side;
    this.height = height;
  }
  area(scale) {
    return 0.5 * this.side * this.height * scale;
  }
}

const shapes = [];
while (shapes.length < 1000) {
  const kind = random() % 3;
  if (kind === 0) shapes.push(new Circle(random() % 10));
  else if (kind === 1) shapes.push(new Rectangle(random() % 10, 3));
  else shapes.push(new Triangle(random() % 10, 5));
}
let total = 0;
for (let round = 0; round < size; round++) for (const shape of shapes) total += shape.area(round % 4);
console.log((total / size).toFixed(3));
