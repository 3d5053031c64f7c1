// The program that the page shows: its files, and the versions of its code from pass to pass.
/* exported readProgram, rowsOfDiff, rowsOfVersion */
"use strict";

/**
 * As page.c writes it. `dumps` is a record of Steps, as JSON that is deflated and in base 64.
 * @typedef {{path: string, isBundled: boolean, text: string}} StoredFile
 * @typedef {{settings: string, files: StoredFile[], dumps: string}} Stored
 *
 * A positive number keeps that many lines, and a negative one removes them. "+" adds a line, and
 * "~" restates one that has not really changed. The index of its file and its line may follow.
 * @typedef {number | ["+" | "~", string, number?, number?]} Edit
 * @typedef {{name: string, edits: Edit[]}} Step
 *
 * A line of source. It has a band of colour if any code came from it.
 * @typedef {{file: SourceFile, line: number, band?: number}} Origin
 * @typedef {{path: string, isBundled: boolean, lines: Line[]}} SourceFile
 * @typedef {{text: string, origin?: Origin}} Line
 * @typedef {Step & {lines: Line[], added: number, removed: number}} Version
 * @typedef {{ir: Version[], llvm: Version[], assembly: Version[]}} Versions
 * @typedef {{settings: string, files: SourceFile[], versions: Versions}} Program
 *
 * A line as a pane shows it. A removed one has no number. `rival` is the text that it replaced, or
 * that replaced it.
 * @typedef {Line & {number?: number, change?: "added" | "removed", rival?: string}} Row
 */

const BAND_COUNT = 6;

/** @param {string} base64 */
async function unpack(base64) {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  // TypeScript 4.8 does not declare this class.
  const Inflater = Reflect.get(window, "DecompressionStream");
  const packed = /** @type {ReadableStream} */ (new Response(bytes).body);
  return new Response(packed.pipeThrough(new Inflater("deflate"))).json();
}

/** @param {StoredFile} stored */
function readFile({ path, isBundled, text }) {
  /** @type {SourceFile} */
  const file = { path, isBundled, lines: [] };
  const texts = text.replace(/\n$/, "").split("\n");
  file.lines = texts.map((text, i) => ({ text, origin: { file, line: i + 1 } }));
  return file;
}

/**
 * Makes a version from the one before. They share the lines that are kept.
 * @param {Line[]} before
 * @param {Step} step
 * @param {SourceFile[]} files
 * @returns {Version}
 */
function applyStep(before, step, files) {
  /** @type {Version} */
  const version = { ...step, lines: [], added: 0, removed: 0 };
  let at = 0;
  for (const edit of step.edits) {
    if (typeof edit !== "number") {
      const [sign, text, file, line = 0] = edit;
      const source = file === undefined ? undefined : files[file].lines[line - 1];
      const origin = source && source.origin;
      if (origin) origin.band = 0;
      // Assembly is indented by a tab, which is too wide for a pane.
      version.lines.push({ text: text.replace(/^\t/, "  "), origin });
      if (sign === "+") version.added++;
      else at++;
    } else if (edit > 0) {
      for (const end = at + edit; at < end; at++) version.lines.push(before[at]);
    } else {
      version.removed -= edit;
      at -= edit;
    }
  }
  return version;
}

/**
 * Gives the colours out in turn, so that neighbours differ.
 * @param {SourceFile[]} files
 */
function assignBands(files) {
  let count = 0;
  for (const { origin } of files.flatMap((file) => file.lines))
    if (origin && origin.band !== undefined) origin.band = count++ % BAND_COUNT;
}

/**
 * @param {string} json
 * @returns {Promise<Program>}
 */
async function readProgram(json) {
  /** @type {Stored} */
  const stored = JSON.parse(json);
  const files = stored.files.map(readFile);
  const { ir, llvm, assembly } = await unpack(stored.dumps);
  const replay = (/** @type {Step[]} */ steps) => {
    /** @type {Line[]} */
    let lines = [];
    return steps.map((step) => {
      const version = applyStep(lines, step, files);
      lines = version.lines;
      return version;
    });
  };
  const versions = { ir: replay(ir), llvm: replay(llvm), assembly: replay(assembly) };
  assignBands(files);
  return { settings: stored.settings, files, versions };
}

/**
 * @param {{lines: Line[]}} version
 * @returns {Row[]}
 */
function rowsOfVersion({ lines }) {
  return lines.map(({ text, origin }, i) => ({ text, origin, number: i + 1 }));
}

/**
 * Where some lines are replaced by as many others, makes each the rival of its counterpart.
 * @param {Row[]} rows
 */
function findRivals(rows) {
  const runEnd = (/** @type {number} */ at, /** @type {string} */ change) => {
    while (at < rows.length && rows[at].change === change) at++;
    return at;
  };
  for (let start = 0; start < rows.length; ) {
    const middle = runEnd(start, "removed");
    const end = runEnd(middle, "added");
    const count = end - middle === middle - start ? end - middle : 0;
    for (let i = 0; i < count; i++) {
      rows[start + i].rival = rows[middle + i].text;
      rows[middle + i].rival = rows[start + i].text;
    }
    start = Math.max(end, start + 1);
  }
}

/**
 * All the lines of `after`, with those that it lost in their old places.
 * @param {Version} before
 * @param {Version} after
 */
function rowsOfDiff(before, after) {
  const fresh = rowsOfVersion(after);
  /** @type {Row[]} */
  const rows = [];
  let oldAt = 0;
  let newAt = 0;
  for (const edit of after.edits) {
    if (typeof edit === "number" && edit < 0) {
      for (const end = oldAt - edit; oldAt < end; oldAt++)
        rows.push({ ...before.lines[oldAt], change: "removed" });
    } else if (typeof edit !== "number" && edit[0] === "+") {
      rows.push({ ...fresh[newAt++], change: "added" });
    } else {
      const count = typeof edit === "number" ? edit : 1;
      for (const end = oldAt + count; oldAt < end; oldAt++) rows.push(fresh[newAt++]);
    }
  }
  findRivals(rows);
  return rows;
}
