// Builds and drops many complete binary trees, while one large tree stays alive.
class Main {
    record Tree(Tree left, Tree right) {}

    static Tree build(int depth) {
        return depth == 0 ? new Tree(null, null) : new Tree(build(depth - 1), build(depth - 1));
    }

    static long size(Tree tree) {
        return tree == null ? 0 : 1 + size(tree.left) + size(tree.right);
    }

    public static void main(String[] args) {
        int deepest = Integer.parseInt(args[0]);
        var lasting = build(deepest);
        for (int depth = 4; depth <= deepest; depth += 4) {
            long total = 0;
            for (int round = 1 << (deepest - depth + 4); round > 0; round--) total += size(build(depth));
            System.out.println(depth + " " + total);
        }
        System.out.println(size(lasting));
    }
}
