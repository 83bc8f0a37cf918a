// Counts the ways to place n queens, by backtracking.
class Main {
    static boolean isSafe(int[] columns, int row, int column) {
        for (int earlier = 0; earlier < row; earlier++) {
            int distance = columns[earlier] - column;
            if (distance == 0 || Math.abs(distance) == row - earlier) return false;
        }
        return true;
    }

    static long solutions(int[] columns, int row) {
        if (row == columns.length) return 1;
        long count = 0;
        for (int column = 0; column < columns.length; column++) {
            if (!isSafe(columns, row, column)) continue;
            columns[row] = column;
            count += solutions(columns, row + 1);
        }
        return count;
    }

    public static void main(String[] args) {
        System.out.println(solutions(new int[Integer.parseInt(args[0])], 0));
    }
}
