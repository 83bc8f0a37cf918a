// Parses a file of JSON records ten times with Jansson, and sums a field.
#include "../common.h"
#include <jansson.h>

int main(int argc, char **argv) {
    FILE *file = fopen(argv[1], "r");
    char *text = NULL;
    size_t capacity = 0;
    long length = getdelim(&text, &capacity, '\0', file), total = 0;
    for (int round = 0; round < 10; round++) {
        json_t *records = json_loadb(text, length, 0, NULL);
        for (size_t i = 0; i < json_array_size(records); i++)
            total += json_integer_value(json_object_get(json_array_get(records, i), "id"));
        json_decref(records);
    }
    printf("%ld\n", total);
}
