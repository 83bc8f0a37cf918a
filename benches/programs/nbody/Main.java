// Five bodies that attract each other, advanced in small steps.
class Main {
    static class Body {
        double x, y, z, vx, vy, vz, mass;

        Body(double x, double y, double z, double vy, double mass) {
            this.x = x;
            this.y = y;
            this.z = z;
            this.vy = vy;
            this.mass = mass;
        }
    }

    static void advance(Body[] bodies, double dt) {
        for (int i = 0; i < bodies.length; i++) {
            var a = bodies[i];
            for (int j = i + 1; j < bodies.length; j++) {
                var b = bodies[j];
                double dx = a.x - b.x, dy = a.y - b.y, dz = a.z - b.z;
                double squared = dx * dx + dy * dy + dz * dz;
                double pull = dt / (squared * Math.sqrt(squared));
                a.vx -= dx * b.mass * pull;
                a.vy -= dy * b.mass * pull;
                a.vz -= dz * b.mass * pull;
                b.vx += dx * a.mass * pull;
                b.vy += dy * a.mass * pull;
                b.vz += dz * a.mass * pull;
            }
        }
        for (var body : bodies) {
            body.x += dt * body.vx;
            body.y += dt * body.vy;
            body.z += dt * body.vz;
        }
    }

    public static void main(String[] args) {
        Body[] bodies = {
            new Body(0, 0, 0, 0, 40),
            new Body(5, 0, 0.1, 2.8, 0.04),
            new Body(-9.5, 0, -0.4, -2, 0.01),
            new Body(19, 1, 0.2, 1.45, 0.002),
            new Body(-30, 2, 0.5, -1.15, 0.002),
        };
        for (int steps = Integer.parseInt(args[0]); steps > 0; steps--) advance(bodies, 0.01);
        double energy = 0;
        for (var b : bodies) energy += 0.5 * b.mass * (b.vx * b.vx + b.vy * b.vy + b.vz * b.vz);
        System.out.printf("%.6f%n", energy);
    }
}
