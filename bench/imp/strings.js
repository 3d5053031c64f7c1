// Strings: lines of text are built, searched, rewritten and cut into words.
"use strict";

function line(number) {
  let text = "";
  for (let i = 0; i < 20; i++)
    text += (number + i) % 3 === 0 ? "fizz " : "item" + ((number + i) % 1000) + " ";
  return text;
}

function countWords(text, start) {
  let count = 0;
  let from = 0;
  for (let i = 0; i < text.length; i++) {
    if (text[i] === " ") {
      if (text.slice(from, i).startsWith(start)) count++;
      from = i + 1;
    }
  }
  return count;
}

function main(n) {
  let total = 0;
  for (let i = 0; i < n; i++) {
    const text = line(i).replaceAll("fizz", "buzzing");
    total += text.indexOf("item7") + countWords(text, "item1");
    if (text.endsWith("ing ")) total++;
  }
  return total;
}

console.log(main(Number(process.argv[2])));
