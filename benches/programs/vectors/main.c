// A ball that bounces in a box, computed with small immutable vectors.
#include "../common.h"

typedef struct {
    double x, y;
} Vector;

static Vector plus(Vector a, Vector b) { return (Vector){a.x + b.x, a.y + b.y}; }
static Vector times(Vector a, double factor) { return (Vector){a.x * factor, a.y * factor}; }
static double dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y; }

int main(int argc, char **argv) {
    long steps = atol(argv[1]);
    Vector gravity = {0, -9.8}, position = {1, 5}, velocity = {3, 0};
    double effort = 0;
    for (long step = 0; step < steps; step++) {
        velocity = plus(velocity, times(gravity, 0.001));
        position = plus(position, times(velocity, 0.001));
        if (position.y < 0) velocity = (Vector){velocity.x, 10};
        if (position.x < 0 || position.x > 10) velocity = (Vector){-velocity.x, velocity.y};
        effort += dot(velocity, velocity);
    }
    printf("%.6f\n", effort / steps);
}
