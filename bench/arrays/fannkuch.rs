// In each of the first n permutations of twelve cards, the top k + 1 are reversed, where k is the
// top card, until that is 0. The results are an alternating sum of the numbers of reversals, and
// the greatest of them.
fn flips(cards: &mut [usize]) -> i64 {
    let mut count = 0;
    while cards[0] != 0 {
        let top = cards[0];
        cards[..=top].reverse();
        count += 1;
    }
    count
}

// Rotates ever longer prefixes, as an odometer turns its wheels.
fn next(order: &mut [usize], turns: &mut [usize]) {
    for last in 1..order.len() {
        let first = order[0];
        for i in 0..last {
            order[i] = order[i + 1];
        }
        order[last] = first;
        turns[last] += 1;
        if turns[last] <= last {
            return;
        }
        turns[last] = 0;
    }
}

fn main() {
    let n: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut order: Vec<usize> = (0..12).collect();
    let mut turns = vec![0; order.len()];
    let mut cards = order.clone();
    let (mut checksum, mut most, mut sign) = (0, 0, 1);
    for _ in 0..n {
        cards.copy_from_slice(&order);
        let count = flips(&mut cards);
        checksum += sign * count;
        most = most.max(count);
        sign = -sign;
        next(&mut order, &mut turns);
    }
    println!("{} {}", checksum, most);
}
