// Sums the areas of a mixed list of shapes through an interface.
class Main extends Common {
    interface Shape {
        double area(double scale);
    }

    record Circle(double radius) implements Shape {
        public double area(double scale) { return 3.14 * radius * radius * scale; }
    }

    record Rectangle(double width, double height) implements Shape {
        public double area(double scale) { return width * height * scale; }
    }

    record Triangle(double side, double height) implements Shape {
        public double area(double scale) { return 0.5 * side * height * scale; }
    }

    public static void main(String[] args) {
        var shapes = new Shape[1000];
        for (int i = 0; i < 1000; i++) {
            shapes[i] = switch ((int) (random() % 3)) {
                case 0 -> new Circle(random() % 10);
                case 1 -> new Rectangle(random() % 10, 3);
                default -> new Triangle(random() % 10, 5);
            };
        }
        int rounds = Integer.parseInt(args[0]);
        double total = 0;
        for (int round = 0; round < rounds; round++)
            for (var shape : shapes) total += shape.area(round % 4);
        System.out.printf("%.3f%n", total / rounds);
    }
}
