// The greatest value of any choice from n items that weighs no more than 20 n.
struct Item {
    weight: usize,
    value: usize,
}

fn best(items: &[Item], capacity: usize) -> usize {
    let mut values = vec![0; capacity + 1];
    for item in items {
        for room in (item.weight..capacity + 1).rev() {
            values[room] = values[room].max(values[room - item.weight] + item.value);
        }
    }
    values[capacity]
}

fn main() {
    let n: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut seed = 1;
    let items: Vec<Item> = (0..n)
        .map(|_| {
            seed = seed * 48_271 % 2_147_483_647;
            Item { weight: seed % 100 + 1, value: seed / 100 % 1000 }
        })
        .collect();
    println!("{}", best(&items, 20 * n));
}
