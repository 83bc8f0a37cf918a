// Gaussian elimination with pivoting, on a system of random equations.
class Main extends Common {
    public static void main(String[] args) {
        int n = Integer.parseInt(args[0]);
        var rows = new double[n][n + 1];
        for (var row : rows) for (int j = 0; j <= n; j++) row[j] = random() % 1000 / 10.0;
        for (int column = 0; column < n; column++) {
            int pivot = column;
            for (int i = column + 1; i < n; i++)
                if (Math.abs(rows[i][column]) > Math.abs(rows[pivot][column])) pivot = i;
            var swapped = rows[column];
            rows[column] = rows[pivot];
            rows[pivot] = swapped;
            for (int i = column + 1; i < n; i++) {
                double factor = rows[i][column] / rows[column][column];
                for (int j = column; j <= n; j++) rows[i][j] -= factor * rows[column][j];
            }
        }
        System.out.printf("%.6f%n", rows[n - 1][n] / rows[n - 1][n - 1]);
    }
}
