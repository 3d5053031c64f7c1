// The cheapest paths from one corner of an n by n grid, by Dijkstra's method with a binary heap.
use std::cmp::Reverse;
use std::collections::BinaryHeap;

fn distances(costs: &[i64], side: usize) -> Vec<i64> {
    let mut best = vec![i64::MAX; costs.len()];
    let mut frontier = BinaryHeap::from([Reverse((0, 0))]);
    best[0] = 0;
    while let Some(Reverse((distance, cell))) = frontier.pop() {
        if distance > best[cell] {
            continue;
        }
        for (down, right) in [(-1, 0), (1, 0), (0, -1), (0, 1)] {
            let (row, column) = ((cell / side) as isize + down, (cell % side) as isize + right);
            if row < 0 || row >= side as isize || column < 0 || column >= side as isize {
                continue;
            }
            let next = row as usize * side + column as usize;
            if distance + costs[next] < best[next] {
                best[next] = distance + costs[next];
                frontier.push(Reverse((best[next], next)));
            }
        }
    }
    best
}

fn main() {
    let n: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut seed = 1;
    let costs: Vec<i64> = (0..n * n)
        .map(|_| {
            seed = seed * 48_271 % 2_147_483_647;
            seed % 9 + 1
        })
        .collect();
    println!("{}", distances(&costs, n).iter().sum::<i64>());
}
