// Allocation: many short-lived binary trees of each depth, beside one that lasts.
"use strict";

class Tree {
  constructor(left, right) {
    this.left = left;
    this.right = right;
  }

  size() {
    return this.left === null ? 1 : 1 + this.left.size() + this.right.size();
  }
}

function grow(depth) {
  return depth === 0 ? new Tree(null, null) : new Tree(grow(depth - 1), grow(depth - 1));
}

function main(most) {
  const lasting = grow(most);
  let total = 0;
  for (let depth = most, count = 16; depth >= 4; depth -= 2, count *= 4)
    for (let i = 0; i < count; i++) total += grow(depth).size();
  return total + lasting.size();
}

console.log(main(Number(process.argv[2])));
