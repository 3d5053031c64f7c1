// Integer loops: greatest common divisors, and sums of digits.
"use strict";

function main(n) {
  let total = 0;
  for (let i = 1; i <= n; i++) {
    for (let j = 1; j <= n; j++) {
      let a = i;
      let b = j;
      while (b !== 0) {
        const rest = a % b;
        a = b;
        b = rest;
      }
      for (let digits = i * j; digits > 0; digits = (digits / 10) | 0) total += (digits % 10) * a;
      total %= 1000003;
    }
  }
  return total;
}

console.log(main(Number(process.argv[2])));
