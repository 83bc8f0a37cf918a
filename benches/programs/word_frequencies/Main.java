// Counts random words in a map, and finds the most frequent.
import java.util.Collections;
import java.util.HashMap;

class Main extends Common {
    public static void main(String[] args) {
        var counts = new HashMap<String, Long>();
        for (int words = Integer.parseInt(args[0]); words > 0; words--) {
            var word = new StringBuilder();
            for (long letters = 2 + random() % 4; letters > 0; letters--)
                word.append("etaoinshr".charAt((int) (random() % 9)));
            counts.merge(word.toString(), 1L, Long::sum);
        }
        System.out.println(counts.size() + " " + Collections.max(counts.values()));
    }
}
