// Floats: the square of a matrix's spectral norm, in thousandths, by the power method.
"use strict";

function entry(i, j) {
  return 1 / ((((i + j) * (i + j + 1)) >> 1) + i + 1);
}

function multiply(from, to, isTransposed) {
  for (let i = 0; i < to.length; i++) {
    let sum = 0;
    for (let j = 0; j < from.length; j++) sum += (isTransposed ? entry(j, i) : entry(i, j)) * from[j];
    to[i] = sum;
  }
}

function square(from, to, between) {
  multiply(from, between, false);
  multiply(between, to, true);
}

function main(n) {
  const u = new Float64Array(n).fill(1);
  const v = new Float64Array(n);
  const between = new Float64Array(n);
  for (let round = 0; round < 10; round++) {
    square(u, v, between);
    square(v, u, between);
  }
  let uv = 0;
  let vv = 0;
  for (let i = 0; i < n; i++) {
    uv += u[i] * v[i];
    vv += v[i] * v[i];
  }
  return Math.floor((1000 * uv) / vv);
}

console.log(main(Number(process.argv[2])));
