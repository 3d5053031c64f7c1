// The trace of the cube of an n by n matrix of doubles, which is held as an array of rows.
fn multiply(a: &[Vec<f64>], b: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let n = a.len();
    let mut c = vec![vec![0.0; n]; n];
    for (sums, factors) in c.iter_mut().zip(a) {
        for (factor, row) in factors.iter().zip(b) {
            for (sum, x) in sums.iter_mut().zip(row) {
                *sum += factor * x;
            }
        }
    }
    c
}

fn main() {
    let n: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let a: Vec<Vec<f64>> =
        (0..n).map(|i| (0..n).map(|j| ((i * 7 + j * 3) % 11) as f64 / 8.0).collect()).collect();
    let cube = multiply(&multiply(&a, &a), &a);
    println!("{:.3}", (0..n).map(|i| cube[i][i]).sum::<f64>());
}
