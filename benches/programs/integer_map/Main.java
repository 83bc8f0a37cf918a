// Van Eck's sequence, with a map from each term to where it was last seen.
class Main {
    public static void main(String[] args) {
        var lastSeen = new java.util.HashMap<Long, Long>();
        long term = 0;
        for (long i = 0, length = Long.parseLong(args[0]); i < length; i++) {
            Long last = lastSeen.put(term, i);
            term = last == null ? 0 : i - last;
        }
        System.out.println(term + " " + lastSeen.size());
    }
}
