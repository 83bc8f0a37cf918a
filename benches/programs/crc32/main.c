// The CRC-32 of a megabyte, taken many times over with a table.
#include "../common.h"

int main(int argc, char **argv) {
    uint32_t table[256], crc = 0xFFFFFFFF;
    for (uint32_t i = 0; i < 256; i++) {
        uint32_t entry = i;
        for (int bit = 0; bit < 8; bit++) entry = entry & 1 ? entry >> 1 ^ 0xEDB88320 : entry >> 1;
        table[i] = entry;
    }
    uint8_t *data = malloc(1000000);
    for (int i = 0; i < 1000000; i++) data[i] = i * 7 % 251;
    for (long rounds = atol(argv[1]); rounds > 0; rounds--)
        for (int i = 0; i < 1000000; i++) crc = table[(crc ^ data[i]) & 0xFF] ^ crc >> 8;
    printf("%u\n", crc ^ 0xFFFFFFFF);
}
