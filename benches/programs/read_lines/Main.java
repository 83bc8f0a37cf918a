// Reads a large file line by line, and counts its characters and errors.
import java.nio.file.Files;
import java.nio.file.Path;

class Main {
    public static void main(String[] args) throws Exception {
        long lines = 0, characters = 0, errors = 0;
        try (var file = Files.newBufferedReader(Path.of(args[0]))) {
            for (String line; (line = file.readLine()) != null; lines++) {
                characters += line.length();
                if (line.startsWith("ERROR")) errors++;
            }
        }
        System.out.println(lines + " " + characters + " " + errors);
    }
}
