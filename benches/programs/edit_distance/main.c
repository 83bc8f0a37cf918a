// The Levenshtein distance of two random strings.
#include "../common.h"

static char *random_text(long length) {
    char *text = calloc(length + 1, 1);
    for (long i = 0; i < length; i++) text[i] = "acgt"[next_random() % 4];
    return text;
}

static long min(long a, long b) { return a < b ? a : b; }

static long distance(const char *a, const char *b) {
    long rows = strlen(a), columns = strlen(b);
    long *previous = calloc(columns + 1, sizeof(long)), *current = calloc(columns + 1, sizeof(long));
    for (long j = 0; j <= columns; j++) previous[j] = j;
    for (long i = 0; i < rows; i++) {
        current[0] = i + 1;
        for (long j = 0; j < columns; j++) {
            long replaced = previous[j] + (a[i] == b[j] ? 0 : 1);
            current[j + 1] = min(replaced, min(previous[j + 1], current[j]) + 1);
        }
        long *spare = previous;
        previous = current, current = spare;
    }
    return previous[columns];
}

int main(int argc, char **argv) {
    char *a = random_text(atol(argv[1])), *b = random_text(atol(argv[1]));
    printf("%ld\n", distance(a, b));
}
