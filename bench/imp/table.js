// Objects that change: a hash table with chains, whose keys come and go.
"use strict";

class Entry {
  constructor(key, next) {
    this.key = key;
    this.next = next;
  }
}

class Table {
  constructor(width) {
    this.chains = new Array(width).fill(null);
    this.size = 0;
  }

  toggle(key) {
    const index = key % this.chains.length;
    let before = null;
    for (let entry = this.chains[index]; entry !== null; entry = entry.next) {
      if (entry.key === key) {
        if (before === null) this.chains[index] = entry.next;
        else before.next = entry.next;
        this.size--;
        return;
      }
      before = entry;
    }
    this.chains[index] = new Entry(key, this.chains[index]);
    this.size++;
  }
}

function main(n) {
  const table = new Table(65521);
  let seed = 1;
  for (let i = 0; i < n; i++) {
    seed = (seed * 1103 + 12345) % 1000003;
    table.toggle((seed + i) % 200000);
  }
  return table.size;
}

console.log(main(Number(process.argv[2])));
