// The CRC-32 of a megabyte, taken many times over with a table.
class Main {
    public static void main(String[] args) {
        var table = new int[256];
        for (int i = 0; i < 256; i++) {
            int entry = i;
            for (int bit = 0; bit < 8; bit++) entry = entry >>> 1 ^ (entry & 1) * 0xEDB88320;
            table[i] = entry;
        }
        var data = new byte[1000000];
        for (int i = 0; i < data.length; i++) data[i] = (byte) (i * 7 % 251);
        int crc = -1;
        for (int rounds = Integer.parseInt(args[0]); rounds > 0; rounds--)
            for (byte b : data) crc = table[(crc ^ b) & 0xFF] ^ crc >>> 8;
        System.out.println(Integer.toUnsignedString(~crc));
    }
}
