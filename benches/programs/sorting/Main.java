// Sorts random integers with the library's sort and a comparison function.
class Main extends Common {
    public static void main(String[] args) {
        var items = new java.util.ArrayList<Long>();
        for (int count = Integer.parseInt(args[0]); count > 0; count--) items.add(random() % 1000000);
        items.sort((a, b) -> Long.compare(b, a));
        long checksum = 0;
        for (long item : items) checksum = (checksum * 31 + item) % 1000000007;
        System.out.println(checksum);
    }
}
