// Counts the primes below each of n limits near five million, by the sieve of Eratosthenes.
fn primes_below(limit: usize) -> usize {
    let mut is_prime = vec![true; limit];
    let mut found = 0;
    for i in 2..limit {
        if is_prime[i] {
            found += 1;
            for multiple in (i * i..limit).step_by(i) {
                is_prime[multiple] = false;
            }
        }
    }
    found
}

fn main() {
    let n: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    println!("{}", (0..n).map(|i| primes_below(5_000_000 + i)).sum::<usize>());
}
