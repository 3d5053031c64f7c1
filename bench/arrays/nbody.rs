// Five bodies move under gravity for n steps. The result is their energy, before and after.
struct Body {
    at: [f64; 3],
    velocity: [f64; 3],
    mass: f64,
}

// It starts on a circle round the sun, which has a mass of 40.
fn planet(radius: f64, tilt: f64, mass: f64) -> Body {
    let speed = (40.0 / radius).sqrt();
    Body { at: [radius, 0.0, 0.0], velocity: [0.0, speed, speed * tilt], mass }
}

fn gap(a: &Body, b: &Body) -> [f64; 3] {
    [a.at[0] - b.at[0], a.at[1] - b.at[1], a.at[2] - b.at[2]]
}

fn squared([x, y, z]: [f64; 3]) -> f64 {
    x * x + y * y + z * z
}

fn energy(bodies: &[Body]) -> f64 {
    let mut total = 0.0;
    for (i, a) in bodies.iter().enumerate() {
        total += 0.5 * a.mass * squared(a.velocity);
        for b in &bodies[i + 1..] {
            total -= a.mass * b.mass / squared(gap(a, b)).sqrt();
        }
    }
    total
}

fn advance(bodies: &mut [Body], dt: f64) {
    let mut rest = &mut *bodies;
    while let Some((a, others)) = rest.split_first_mut() {
        for b in others.iter_mut() {
            let d = gap(a, b);
            let square = squared(d);
            let pull = dt / (square * square.sqrt());
            let (first, second) = (a.mass * pull, b.mass * pull);
            for k in 0..3 {
                a.velocity[k] -= d[k] * second;
                b.velocity[k] += d[k] * first;
            }
        }
        rest = others;
    }
    for body in bodies {
        for k in 0..3 {
            body.at[k] += dt * body.velocity[k];
        }
    }
}

fn main() {
    let n: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut bodies = vec![
        Body { at: [0.0; 3], velocity: [0.0; 3], mass: 40.0 },
        planet(5.0, 0.02, 0.04),
        planet(9.5, 0.04, 0.01),
        planet(19.0, 0.01, 0.002),
        planet(30.0, 0.03, 0.002),
    ];
    println!("{:.9}", energy(&bodies));
    for _ in 0..n {
        advance(&mut bodies, 0.01);
    }
    println!("{:.9}", energy(&bodies));
}
