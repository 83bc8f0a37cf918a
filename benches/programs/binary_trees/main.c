// Builds and drops many complete binary trees, while one large tree stays alive.
#include "../common.h"

typedef struct Tree {
    struct Tree *left, *right;
} Tree;

static Tree *build(long depth) {
    Tree *left = depth ? build(depth - 1) : NULL, *right = depth ? build(depth - 1) : NULL;
    Tree *tree = malloc(sizeof *tree);
    *tree = (Tree){left, right};
    return tree;
}

static long size(const Tree *tree) {
    return tree ? 1 + size(tree->left) + size(tree->right) : 0;
}

static void drop(Tree *tree) {
    if (tree) drop(tree->left), drop(tree->right), free(tree);
}

int main(int argc, char **argv) {
    long deepest = atol(argv[1]);
    Tree *lasting = build(deepest);
    for (long depth = 4; depth <= deepest; depth += 4) {
        long total = 0;
        for (long round = 1L << (deepest - depth + 4); round > 0; round--) {
            Tree *tree = build(depth);
            total += size(tree);
            drop(tree);
        }
        printf("%ld %ld\n", depth, total);
    }
    printf("%ld\n", size(lasting));
}
