// Formats records into a string, then splits it and scans its characters.
class Main {
    public static void main(String[] args) {
        long digits = 0, fields = 0;
        for (long round = 0, rounds = Long.parseLong(args[0]); round < rounds; round++) {
            var builder = new StringBuilder();
            for (int i = 0; i < 1000; i++) builder.append("item" + i + "=" + i * round + ",");
            var text = builder.toString();
            for (var field : text.split(",")) if (field.endsWith("0")) fields++;
            for (char c : text.toCharArray()) if (c >= '0' && c <= '9') digits++;
        }
        System.out.println(fields + " " + digits);
    }
}
