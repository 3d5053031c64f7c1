// Polymorphic calls: a tree of six classes of term is evaluated at many points.
"use strict";

class Constant {
  constructor(value) { this.value = value; }
  at() { return this.value; }
}

class Unknown {
  at(x) { return x; }
}

class Pair {
  constructor(left, right) {
    this.left = left;
    this.right = right;
  }
}

class Sum extends Pair {
  at(x) { return (this.left.at(x) + this.right.at(x)) % 10007; }
}

class Product extends Pair {
  at(x) { return (this.left.at(x) * this.right.at(x)) % 10007; }
}

class Gap extends Pair {
  at(x) { return (this.left.at(x) + 10007 - this.right.at(x)) % 10007; }
}

class Composition extends Pair {
  at(x) { return this.left.at(this.right.at(x)); }
}

let seed = 1;

function random(limit) {
  seed = (seed * 1103 + 12345) % 1000003;
  return seed % limit;
}

function makeTerm(depth) {
  if (depth === 0) return random(3) === 0 ? new Constant(random(100)) : new Unknown();
  const left = makeTerm(depth - 1);
  const right = makeTerm(depth - 1);
  return new [Sum, Product, Gap, Composition][random(4)](left, right);
}

function main(n) {
  const term = makeTerm(8);
  let total = 0;
  for (let i = 0; i < n; i++) total = (total + term.at(i % 10007)) % 1000003;
  return total;
}

console.log(main(Number(process.argv[2])));
