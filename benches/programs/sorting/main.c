// Sorts random integers with the library's sort and a comparison function.
#include "../common.h"

static int descending(const void *a, const void *b) {
    return *(const long *)b - *(const long *)a;
}

int main(int argc, char **argv) {
    long count = atol(argv[1]), *items = malloc(count * sizeof *items), checksum = 0;
    for (long i = 0; i < count; i++) items[i] = next_random() % 1000000;
    qsort(items, count, sizeof *items, descending);
    for (long i = 0; i < count; i++) checksum = (checksum * 31 + items[i]) % 1000000007;
    printf("%ld\n", checksum);
}
