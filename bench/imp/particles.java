// Floats in fields: particles bounce in a box. Each number is exact at either precision.
class Main {
    static final class Particle {
        float x, y, dx, dy;

        Particle(int i) {
            x = i % 97;
            y = i % 89;
            dx = (i % 17 - 8) * 0.125f;
            dy = (i % 13 - 6) * 0.25f;
        }

        int move(float time) {
            int bounces = 0;
            x += dx * time;
            y += dy * time;
            if (x < 0 || x > 100) {
                dx = -dx;
                bounces++;
            }
            if (y < 0 || y > 100) {
                dy = -dy;
                bounces++;
            }
            return bounces;
        }
    }

    static int run(int steps) {
        Particle[] particles = new Particle[1000];
        java.util.Arrays.setAll(particles, Particle::new);
        int bounces = 0;
        for (int step = 0; step < steps; step++)
            for (Particle particle : particles) bounces += particle.move(0.25f);
        return bounces;
    }

    public static void main(String[] args) {
        System.out.println(run(Integer.parseInt(args[0])));
    }
}
