// Arrays: a sieve picks the numbers, and quicksort orders them.
"use strict";

function sieve(n) {
  const isComposite = new Uint8Array(n);
  for (let i = 2; i * i < n; i++)
    if (!isComposite[i]) for (let j = i * i; j < n; j += i) isComposite[j] = 1;
  return isComposite;
}

function sort(items, low, high) {
  if (low >= high) return;
  const pivot = items[(low + high) >> 1];
  let i = low;
  let j = high;
  while (i <= j) {
    while (items[i] < pivot) i++;
    while (items[j] > pivot) j--;
    if (i <= j) {
      const held = items[i];
      items[i++] = items[j];
      items[j--] = held;
    }
  }
  sort(items, low, j);
  sort(items, i, high);
}

function main(n) {
  const isComposite = sieve(n);
  const items = new Int32Array(n);
  let seed = 1;
  for (let i = 0; i < n; i++) {
    seed = (seed * 1103 + 12345) % 1000003;
    items[i] = isComposite[i] ? seed : i;
  }
  sort(items, 0, n - 1);
  let digest = 0;
  for (let i = 0; i < n; i++) digest = (digest * 31 + items[i]) % 1000003;
  return digest;
}

console.log(main(Number(process.argv[2])));
