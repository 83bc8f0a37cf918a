// Reads a large file line by line, and counts its characters and errors.
#include "../common.h"

int main(int argc, char **argv) {
    FILE *file = fopen(argv[1], "r");
    char *line = NULL;
    size_t capacity = 0;
    long lines = 0, characters = 0, errors = 0;
    for (long length; (length = getline(&line, &capacity, file)) > 0; lines++) {
        characters += length - 1;
        errors += !strncmp(line, "ERROR", 5);
    }
    printf("%ld %ld %ld\n", lines, characters, errors);
}
