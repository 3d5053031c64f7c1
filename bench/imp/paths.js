// Arrays of arrays: the shortest paths between all pairs of nodes, by Floyd and Warshall.
"use strict";

function main(n) {
  const distance = Array.from({ length: n }, () => new Int32Array(n));
  let seed = 1;
  for (const row of distance) {
    for (let j = 0; j < n; j++) {
      seed = (seed * 1103 + 12345) % 1000003;
      row[j] = 1 + (seed % 1000);
    }
  }
  for (let k = 0; k < n; k++) {
    const onward = distance[k];
    for (let i = 0; i < n; i++) {
      const row = distance[i];
      const first = row[k];
      for (let j = 0; j < n; j++) if (first + onward[j] < row[j]) row[j] = first + onward[j];
    }
  }
  let total = 0;
  for (const row of distance) for (let j = 0; j < n; j++) total += row[j];
  return total;
}

console.log(main(Number(process.argv[2])));
