// Sums the areas of a mixed list of shapes through a function pointer.
#include "../common.h"

typedef struct Shape {
    double (*area)(const struct Shape *, double scale);
    double width, height;
} Shape;

static double circle(const Shape *s, double scale) { return 3.14 * s->width * s->width * scale; }
static double rectangle(const Shape *s, double scale) { return s->width * s->height * scale; }
static double triangle(const Shape *s, double scale) { return 0.5 * s->width * s->height * scale; }

int main(int argc, char **argv) {
    Shape *shapes[1000];
    for (int i = 0; i < 1000; i++) {
        shapes[i] = malloc(sizeof(Shape));
        switch (next_random() % 3) {
        case 0: *shapes[i] = (Shape){circle, next_random() % 10, 0}; break;
        case 1: *shapes[i] = (Shape){rectangle, next_random() % 10, 3}; break;
        default: *shapes[i] = (Shape){triangle, next_random() % 10, 5};
        }
    }
    long rounds = atol(argv[1]);
    double total = 0;
    for (long round = 0; round < rounds; round++)
        for (int i = 0; i < 1000; i++) total += shapes[i]->area(shapes[i], round % 4);
    printf("%.3f\n", total / rounds);
}
