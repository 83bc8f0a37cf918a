// Formats records into a string, then splits it and scans its characters.
#include "../common.h"

int main(int argc, char **argv) {
    long rounds = atol(argv[1]), digits = 0, fields = 0;
    for (long round = 0; round < rounds; round++) {
        static char text[64000], *parts[1000];
        long length = 0, count = 0;
        for (long i = 0; i < 1000; i++)
            length += sprintf(text + length, "item%ld=%ld,", i, i * round);
        for (char *start = text, *end; (end = strchr(start, ',')); start = end + 1)
            parts[count++] = strndup(start, end - start);
        for (long i = 0; i < count; i++) {
            if (parts[i][strlen(parts[i]) - 1] == '0') fields++;
            free(parts[i]);
        }
        for (long i = 0; i < length; i++)
            if (text[i] >= '0' && text[i] <= '9') digits++;
    }
    printf("%ld %ld\n", fields, digits);
}
