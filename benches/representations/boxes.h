// Boxes for what does not fit a word, on a free list: the cheapest that an allocator gets.
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct Box {
    long is_real;
    union {
        double real;
        long large;
        struct Box *next;
    };
} Box;

static Box *free_boxes;

static inline Box *new_box(Box content) {
    Box *box = free_boxes;
    if (box) free_boxes = box->next;
    else box = malloc(sizeof *box);
    *box = content;
    return box;
}

static inline Box take_box(Box *box) {
    Box content = *box;
    box->next = free_boxes;
    free_boxes = box;
    return content;
}
