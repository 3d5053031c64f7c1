// Turns a line into coloured text. It only ever makes text nodes, so nothing in a line is markup.
/* exported GRAMMARS, MAX_LINE_LENGTH, grammarOfPath, linesInComments, paintLine,
   withVisibleCharacters */
"use strict";

/**
 * A grammar is one pattern, whose groups are named after classes in the style.
 * @typedef {RegExp} Grammar
 * @typedef {{start: number, end: number, kind?: string}} Token
 */

// A longer line, such as a table of data, is cut, since a browser takes seconds to lay one out.
const MAX_LINE_LENGTH = 5000;

// Controls but for the tab, and characters that have no shape or that reorder their neighbours.
const INVISIBLE = /((?!\t)[\p{Cc}\p{Bidi_Control}\u00ad\u200b\u2028\u2029\u2060\ufeff])/gu;

/** @param {string} list */
function anyWord(list) {
  return new RegExp(`(?<![\\w.%@$])(?:${list.trim().split(/\s+/).join("|")})(?![\\w.])`);
}

/**
 * Of the patterns that match at one place, the first wins.
 * @param {Record<string, RegExp>} patterns
 */
function makeGrammar(patterns) {
  const number = /(?<![\w.%$!#])(?:0x[\da-fA-F_]+|\d[\d_]*(?:\.\d+)?(?:e[-+]?\d+)?)\b/;
  const parts = Object.entries({ ...patterns, number });
  return new RegExp(parts.map(([kind, { source }]) => `(?<${kind}>${source})`).join("|"), "gs");
}

const C_COMMENT = /\/\/[^\n]*|^#![^\n]*|\/\*.*?(?:\*\/|$)/;
const QUOTED = /"(?:[^"\\\n]|\\.)*"/;
const EITHER_QUOTED = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/;

/** @type {Record<string, Grammar>} */
const GRAMMARS = {
  ipl: makeGrammar({
    comment: C_COMMENT,
    string: EITHER_QUOTED,
    keyword: anyWord(`action alias as at because break case continue declare else enum extend false
      for function if ign import in internal invariant let message None opt outbound private
      procedure receive record reject req return schedule send Some then true valid validate when
      while with`),
    type: /\b(?:array|bool|double|float|int|list|map|option|set|string)\b(?!\()/,
    name: /(?<=\b(?:function|procedure) )\w+/,
  }),
  lr: makeGrammar({
    comment: /;[^\n]*/,
    keyword: anyWord("empty false fix if lambda nan true"),
    name: /\$\d+/,
  }),
  imp: makeGrammar({
    comment: C_COMMENT,
    string: EITHER_QUOTED,
    keyword: anyWord(`abstract as assert break bump catch class const continue def else extends
      false final finally for if implements interface is new null return super this throw true try
      while`),
    type: /\b[A-Z]\w*/,
  }),
  tsl: makeGrammar({
    comment: C_COMMENT,
    string: QUOTED,
    keyword: anyWord(`and defined else even exists if import invariant is isfalse isset istrue let
      nosolve not odd or theorem then undefined`),
    type: anyWord("bool int real"),
  }),
  ivy: makeGrammar({
    comment: /#[^\n]*/,
    keyword: anyWord(`action after assert assume axiom before call conjecture definition derived
      else ensure exists export false forall function if include individual init instance
      instantiate interpret invariant isolate local module object property relation require returns
      some true type var while`),
    name: /\b[A-Z]\w*/,
  }),
  plain: makeGrammar({ string: QUOTED }),
  ir: makeGrammar({
    string: QUOTED,
    keyword: anyWord(`break else entry false function global if let loop mutable pipeline return
      switch then true`),
    type: /(?<=: )(?:unboxed )?[A-Za-z][\w.]*(?:<[\w<>,. ]*>)?(?=[,)]| =| \{$|$)/,
    name: /(?<=\b(?:function|call|call_runtime|closure)(?: tail)? )[\w.$]+/,
  }),
  llvm: makeGrammar({
    comment: /;.*/,
    name: /@(?:[\w.$-]+|"[^"]*")|^[\w.$-]+:/,
    string: QUOTED,
    keyword: /(?<=^ +(?:%\S+ = )?)(?:(?:must|no)?tail )?[a-z_]+|^(?:define|declare|attributes)\b/,
    type: anyWord("i\\d+ double float label ptr void"),
  }),
  assembly: makeGrammar({
    comment: /(?:#\s|#$|\/\/).*/,
    string: QUOTED,
    name: /^[^\s:]+:|\.L[\w.$]+/,
    keyword: /(?<=^\s+)[a-z][\w.]*/,
    type: /%\w+|(?<=^\s+)\.\w+/,
  }),
};

/**
 * A file with no known extension is IPL, as it is for the compiler.
 * @param {string} path
 */
function grammarOfPath(path) {
  const [, extension = "ipl"] = /\.(lr|imp|tsl|ivy|xml)$/i.exec(path) || [];
  return GRAMMARS[extension.toLowerCase()] || GRAMMARS.plain;
}

/**
 * @param {string} text
 * @param {Grammar} grammar
 * @returns {Token[]}
 */
function findTokens(text, grammar) {
  return Array.from(text.matchAll(grammar), ({ 0: found, index = 0, groups = {} }) => ({
    start: index,
    end: index + found.length,
    kind: Object.keys(groups).find((kind) => groups[kind] !== undefined),
  }));
}

/**
 * The tokens of a line, which may start within a comment.
 * @param {string} text
 * @param {Grammar} grammar
 * @param {boolean} isInComment
 */
function tokensOfLine(text, grammar, isInComment) {
  const opener = isInComment ? "/*" : "";
  return findTokens(opener + text.slice(0, MAX_LINE_LENGTH), grammar).map((token) => ({
    start: Math.max(token.start - opener.length, 0),
    end: token.end - opener.length,
    kind: token.kind,
  }));
}

/**
 * The indices of the lines that start within a comment.
 * @param {Line[]} lines
 * @param {Grammar} grammar
 */
function linesInComments(lines, grammar) {
  /** @type {Set<number>} */
  const found = new Set();
  lines.forEach(({ text }, i) => {
    if (!found.has(i) && !text.includes("/*")) return;
    const last = tokensOfLine(text, grammar, found.has(i)).pop();
    if (!last || last.kind !== "comment") return;
    const isBlock = text.startsWith("/*", last.start) || (found.has(i) && last.start === 0);
    if (isBlock && !text.includes("*/", last.start)) found.add(i + 1);
  });
  return found;
}

/** @param {string} character */
function codePointName(character) {
  return "U+" + character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
}

/**
 * For a place that takes only plain text, such as a title.
 * @param {string} text
 */
function withVisibleCharacters(text) {
  return text.replace(INVISIBLE, (character) => `<${codePointName(character)}>`);
}

/**
 * @param {Element} parent
 * @param {string} text
 * @param {string} [kind]
 */
function addText(parent, text, kind) {
  const holder = kind ? parent.appendChild(document.createElement("span")) : parent;
  if (kind) holder.className = kind;
  text.split(INVISIBLE).forEach((piece, i) => {
    if (i % 2 === 1) addText(holder, codePointName(piece), "invisible");
    else if (piece) holder.append(piece);
  });
}

/**
 * The words of `text` that lie between what it shares with `rival` at the start and at the end.
 * Serial numbers count as shared. If little is shared, there is nothing to point out.
 * @param {string} text
 * @param {string} rival
 */
function differingPart(text, rival) {
  const split = (/** @type {string} */ line) => line.match(/\s+|[\w.%]+|./gsu) || [];
  const plain = (/** @type {string} */ word) => word.replace(/(?<=^%|\D\.)\d+$|^\s+$/, "");
  const words = split(text);
  const [own, other] = [words.map(plain), split(rival).map(plain)];
  const most = Math.min(own.length, other.length);
  let head = 0;
  let tail = 0;
  while (head < most && own[head] === other[head]) head++;
  while (head + tail < most && own[own.length - 1 - tail] === other[other.length - 1 - tail])
    tail++;
  if (head + tail < 3) return [0, 0];
  return [words.slice(0, head).join("").length, words.slice(0, own.length - tail).join("").length];
}

/**
 * @param {Element} parent
 * @param {Row} row
 * @param {Grammar} grammar
 * @param {boolean} isInComment
 */
function paintLine(parent, row, grammar, isInComment) {
  const text = row.text.slice(0, MAX_LINE_LENGTH);
  const rival = row.rival && row.rival.slice(0, MAX_LINE_LENGTH);
  const tokens = tokensOfLine(text, grammar, isInComment);
  /** @type {(holder: Element, from: number, to: number) => void} */
  const paint = (holder, from, to) => {
    for (const { start, end, kind } of tokens) {
      if (end <= from || start >= to) continue;
      addText(holder, text.slice(from, Math.max(start, from)));
      addText(holder, text.slice(Math.max(start, from), Math.min(end, to)), kind);
      from = Math.min(end, to);
    }
    addText(holder, text.slice(from, to));
  };
  const [start, end] = rival === undefined ? [0, 0] : differingPart(text, rival);
  paint(parent, 0, start);
  if (start < end) paint(parent.appendChild(document.createElement("mark")), start, end);
  paint(parent, end, text.length);
  if (text !== row.text) addText(parent, `and ${row.text.length - text.length} more`, "invisible");
}
