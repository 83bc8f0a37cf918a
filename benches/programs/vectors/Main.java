// A ball that bounces in a box, computed with small immutable vectors.
class Main {
    record Vector(double x, double y) {
        Vector plus(Vector other) { return new Vector(x + other.x, y + other.y); }
        Vector times(double factor) { return new Vector(x * factor, y * factor); }
        double dot(Vector other) { return x * other.x + y * other.y; }
    }

    public static void main(String[] args) {
        int steps = Integer.parseInt(args[0]);
        Vector gravity = new Vector(0, -9.8), position = new Vector(1, 5), velocity = new Vector(3, 0);
        double effort = 0;
        for (int step = 0; step < steps; step++) {
            velocity = velocity.plus(gravity.times(0.001));
            position = position.plus(velocity.times(0.001));
            if (position.y < 0) velocity = new Vector(velocity.x, 10);
            if (position.x < 0 || position.x > 10) velocity = new Vector(-velocity.x, velocity.y);
            effort += velocity.dot(velocity);
        }
        System.out.printf("%.6f%n", effort / steps);
    }
}
