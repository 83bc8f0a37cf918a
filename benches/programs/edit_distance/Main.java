// The Levenshtein distance of two random strings.
class Main extends Common {
    static String randomText(int length) {
        var text = new StringBuilder();
        while (text.length() < length) text.append("acgt".charAt((int) (random() % 4)));
        return text.toString();
    }

    static long distance(String a, String b) {
        long[] previous = new long[b.length() + 1], current = new long[b.length() + 1];
        for (int j = 0; j <= b.length(); j++) previous[j] = j;
        for (int i = 0; i < a.length(); i++) {
            current[0] = i + 1;
            for (int j = 0; j < b.length(); j++) {
                long replaced = previous[j] + (a.charAt(i) == b.charAt(j) ? 0 : 1);
                current[j + 1] = Math.min(replaced, Math.min(previous[j + 1], current[j]) + 1);
            }
            var spare = previous;
            previous = current;
            current = spare;
        }
        return previous[b.length()];
    }

    public static void main(String[] args) {
        int length = Integer.parseInt(args[0]);
        System.out.println(distance(randomText(length), randomText(length)));
    }
}
