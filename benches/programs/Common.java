// What the Java twins share: the random numbers that every language draws alike.
class Common {
    static long seed = 42;

    static long random() {
        return seed = seed * 48271 % 2147483647;
    }
}
