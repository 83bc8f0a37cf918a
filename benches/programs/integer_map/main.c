// Van Eck's sequence, with a hash table from each term to where it was last seen.
#include "../common.h"

typedef struct {
    long key, value;
    bool is_used;
} Entry;

static Entry *entries;
static long capacity, count;

static Entry *find(long key) {
    for (long i = (key * 0x9E3779B97F4A7C15u >> 32) & (capacity - 1);; i = (i + 1) & (capacity - 1))
        if (!entries[i].is_used || entries[i].key == key) return &entries[i];
}

static void grow(void) {
    Entry *old = entries;
    long old_capacity = capacity;
    entries = calloc(capacity = capacity ? 2 * capacity : 16, sizeof *entries);
    for (long i = 0; i < old_capacity; i++)
        if (old[i].is_used) *find(old[i].key) = old[i];
    free(old);
}

int main(int argc, char **argv) {
    long length = atol(argv[1]), term = 0;
    for (long i = 0; i < length; i++) {
        if (2 * count >= capacity) grow();
        Entry *entry = find(term);
        long next = entry->is_used ? i - entry->value : 0;
        count += !entry->is_used;
        *entry = (Entry){term, i, true};
        term = next;
    }
    printf("%ld %ld\n", term, count);
}
