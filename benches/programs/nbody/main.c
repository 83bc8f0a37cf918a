// Five bodies that attract each other, advanced in small steps.
#include "../common.h"

typedef struct {
    double x, y, z, vx, vy, vz, mass;
} Body;

static void advance(Body *bodies, long count, double dt) {
    for (Body *a = bodies; a < bodies + count; a++) {
        for (Body *b = a + 1; b < bodies + count; b++) {
            double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
            double squared = dx * dx + dy * dy + dz * dz;
            double pull = dt / (squared * sqrt(squared));
            a->vx -= dx * b->mass * pull;
            a->vy -= dy * b->mass * pull;
            a->vz -= dz * b->mass * pull;
            b->vx += dx * a->mass * pull;
            b->vy += dy * a->mass * pull;
            b->vz += dz * a->mass * pull;
        }
    }
    for (Body *body = bodies; body < bodies + count; body++) {
        body->x += dt * body->vx;
        body->y += dt * body->vy;
        body->z += dt * body->vz;
    }
}

int main(int argc, char **argv) {
    Body bodies[] = {
        {0, 0, 0, 0, 0, 0, 40},
        {5, 0, 0.1, 0, 2.8, 0, 0.04},
        {-9.5, 0, -0.4, 0, -2, 0, 0.01},
        {19, 1, 0.2, 0, 1.45, 0, 0.002},
        {-30, 2, 0.5, 0, -1.15, 0, 0.002},
    };
    for (long steps = atol(argv[1]); steps > 0; steps--) advance(bodies, 5, 0.01);
    double energy = 0;
    for (Body *body = bodies; body < bodies + 5; body++)
        energy +=
            0.5 * body->mass * (body->vx * body->vx + body->vy * body->vy + body->vz * body->vz);
    printf("%.6f\n", energy);
}
