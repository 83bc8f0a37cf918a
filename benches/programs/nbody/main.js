// Five bodies that attract each other, advanced in small steps.
const { size } = require("../common");

const body = (x, y, z, vy, mass) => ({ x, y, z, vx: 0, vy, vz: 0, mass });

function advance(bodies, dt) {
  for (let i = 0; i < bodies.length; i++) {
    const a = bodies[i];
    for (let j = i + 1; j < bodies.length; j++) {
      const b = bodies[j];
      const dx = a.x - b.x;
      const dy = a.y - b.y;
      const dz = a.z - b.z;
      const squared = dx * dx + dy * dy + dz * dz;
      const pull = dt / (squared * Math.sqrt(squared));
      a.vx -= dx * b.mass * pull;
      a.vy -= dy * b.mass * pull;
      a.vz -= dz * b.mass * pull;
      b.vx += dx * a.mass * pull;
      b.vy += dy * a.mass * pull;
      b.vz += dz * a.mass * pull;
    }
  }
  for (const b of bodies) {
    b.x += dt * b.vx;
    b.y += dt * b.vy;
    b.z += dt * b.vz;
  }
}

const bodies = [
  body(0, 0, 0, 0, 40),
  body(5, 0, 0.1, 2.8, 0.04),
  body(-9.5, 0, -0.4, -2, 0.01),
  body(19, 1, 0.2, 1.45, 0.002),
  body(-30, 2, 0.5, -1.15, 0.002),
];
for (let step = 0; step < size; step++) advance(bodies, 0.01);
let energy = 0;
for (const b of bodies) energy += 0.5 * b.mass * (b.vx * b.vx + b.vy * b.vy + b.vz * b.vz);
console.log(energy.toFixed(6));
