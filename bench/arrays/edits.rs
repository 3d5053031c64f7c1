// The edit distance between two sequences of n letters, by a table of which two rows are kept.
fn letters(n: usize, mut seed: i64) -> Vec<i64> {
    (0..n)
        .map(|_| {
            seed = seed * 48_271 % 2_147_483_647;
            seed % 4
        })
        .collect()
}

fn distance(a: &[i64], b: &[i64]) -> usize {
    let mut above: Vec<usize> = (0..=b.len()).collect();
    let mut row = vec![0; b.len() + 1];
    for (i, x) in a.iter().enumerate() {
        row[0] = i + 1;
        for (j, y) in b.iter().enumerate() {
            let change = above[j] + usize::from(x != y);
            row[j + 1] = change.min(above[j + 1].min(row[j]) + 1);
        }
        std::mem::swap(&mut above, &mut row);
    }
    above[b.len()]
}

fn main() {
    let n: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    println!("{}", distance(&letters(n, 1), &letters(n, 2)));
}
