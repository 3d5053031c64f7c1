// The spectral norm of the top left n by n corner of an infinite matrix, by the power method.
fn entry(i: usize, j: usize) -> f64 {
    1.0 / ((i + j) * (i + j + 1) / 2 + i + 1) as f64
}

fn multiply(u: &[f64], at: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    (0..u.len()).map(|i| u.iter().enumerate().map(|(j, x)| at(i, j) * x).sum()).collect()
}

fn square(u: &[f64]) -> Vec<f64> {
    multiply(&multiply(u, entry), |i, j| entry(j, i))
}

fn dot(u: &[f64], v: &[f64]) -> f64 {
    u.iter().zip(v).map(|(a, b)| a * b).sum()
}

fn main() {
    let n: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut u = vec![1.0; n];
    let mut v = Vec::new();
    for _ in 0..10 {
        v = square(&u);
        u = square(&v);
    }
    println!("{:.9}", (dot(&u, &v) / dot(&v, &v)).sqrt());
}
