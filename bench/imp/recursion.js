// Small recursive methods: Fibonacci's and Takeuchi's.
"use strict";

function fib(n) {
  return n < 2 ? n : fib(n - 1) + fib(n - 2);
}

function tak(x, y, z) {
  return y >= x ? z : tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y));
}

function main(n) {
  return fib(n) + tak(n - 8, n >> 1, n >> 2);
}

console.log(main(Number(process.argv[2])));
