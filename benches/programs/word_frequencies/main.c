// Counts random words in a hash table, and finds the most frequent.
#include "../common.h"

typedef struct {
    char *word;
    uint64_t hash;
    long count;
} Entry;

static Entry *entries;
static long capacity, length;

static Entry *find(const char *word, uint64_t hash) {
    for (long i = hash & (capacity - 1);; i = (i + 1) & (capacity - 1)) {
        Entry *entry = &entries[i];
        if (!entry->word || (entry->hash == hash && !strcmp(entry->word, word))) return entry;
    }
}

static void grow(void) {
    Entry *old = entries;
    long old_capacity = capacity;
    entries = calloc(capacity = capacity ? 2 * capacity : 16, sizeof *entries);
    for (long i = 0; i < old_capacity; i++)
        if (old[i].word) *find(old[i].word, old[i].hash) = old[i];
    free(old);
}

int main(int argc, char **argv) {
    for (long words = atol(argv[1]); words > 0; words--) {
        char word[8] = {0};
        long letters = 2 + next_random() % 4;
        for (long i = 0; i < letters; i++) word[i] = "etaoinshr"[next_random() % 9];
        uint64_t hash = 14695981039346656037u;
        for (char *c = word; *c; c++) hash = (hash ^ *c) * 1099511628211u;
        if (2 * length >= capacity) grow();
        Entry *entry = find(word, hash);
        if (!entry->word) *entry = (Entry){strdup(word), hash, 0}, length++;
        entry->count++;
    }
    long highest = 0;
    for (long i = 0; i < capacity; i++)
        if (entries[i].count > highest) highest = entries[i].count;
    printf("%ld %ld\n", length, highest);
}
