// A pipeline of map, filter and reduce, whose functions take a captured variable.
#include "../common.h"

typedef struct {
    long *items, length;
} List;

static List map(List list, long (*change)(long, long), long captured) {
    List result = {malloc(list.length * sizeof(long)), list.length};
    for (long i = 0; i < list.length; i++) result.items[i] = change(list.items[i], captured);
    return result;
}

static List filter(List list, bool (*keeps)(long, long), long captured) {
    List result = {malloc(list.length * sizeof(long)), 0};
    for (long i = 0; i < list.length; i++)
        if (keeps(list.items[i], captured)) result.items[result.length++] = list.items[i];
    return result;
}

static long reduce(List list, long state, long (*combine)(long, long)) {
    for (long i = 0; i < list.length; i++) state = combine(state, list.items[i]);
    return state;
}

static long scale(long x, long offset) { return x * 3 + offset; }
static bool differs(long x, long offset) { return x % 5 != offset; }
static long add(long sum, long x) { return sum + x; }

int main(int argc, char **argv) {
    List items = {malloc(10000 * sizeof(long)), 10000};
    for (long i = 0; i < items.length; i++) items.items[i] = i;
    long rounds = atol(argv[1]), total = 0;
    for (long round = 0; round < rounds; round++) {
        List scaled = map(items, scale, round % 7), kept = filter(scaled, differs, round % 7);
        total = (total + reduce(kept, 0, add)) % 1000000007;
        free(scaled.items), free(kept.items);
    }
    printf("%ld\n", total);
}
