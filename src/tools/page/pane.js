// One pane: a list of rows, of which only those near the view are in the document.
/* global MAX_LINE_LENGTH, paintLine */
/* exported Pane, query */
"use strict";

// A listing this short is drawn whole, so that the browser can search it and select from it.
const MAX_WHOLE_ROWS = 500;
const SPARE_ROWS = 20;
const CONTEXT_ROWS = 2;
const RULER_MARKS = 200;
const LEAST_WIDTH = 160;
const SIGNS = { added: "+", removed: "−" };

/**
 * @param {ParentNode} parent
 * @param {string} selector
 */
function query(parent, selector) {
  const found = parent.querySelector(selector);
  if (!(found instanceof HTMLElement)) throw new Error(`the page lacks ${selector}`);
  return found;
}

class Pane {
  /**
   * @param {string} id
   * @param {string} title
   */
  constructor(id, title) {
    const template = /** @type {HTMLTemplateElement} */ (query(document, "#pane"));
    this.title = title;
    this.element = query(document.importNode(template.content, true), ".pane");
    this.element.id = id;
    this.list = query(this.element, ".lines");
    this.sheet = query(this.element, ".sheet");
    this.menu = /** @type {HTMLSelectElement} */ (query(this.element, "select"));
    query(this.element, "h2").textContent = title;
    this.element.setAttribute("aria-label", title);
    this.list.setAttribute("aria-label", title);
    query(document, "main").append(this.element);

    /** @type {Row[]} */
    this.rows = [];
    /** @type {Map<Origin | undefined, number[]>} The indices of the rows from each source line. */
    this.rowsByOrigin = new Map();
    /** @type {Map<number, HTMLElement>} */
    this.drawn = new Map();
    /** @type {Set<number>} */
    this.inComments = new Set();
    /** @type {Origin | undefined} */
    this.lit = undefined;
    /** @type {Map<number, string>} The ruler's marks for changes, by position. */
    this.changeMarks = new Map();
    this.grammar = /$/g;
    this.cursor = 0;
    this.list.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => {
      this.draw();
      this.drawRuler();
    }).observe(this.element);
  }

  get rowHeight() {
    return parseFloat(getComputedStyle(this.list).lineHeight);
  }

  /** How many rows fit in the view. */
  get pageSize() {
    return Math.max(Math.floor(this.list.clientHeight / this.rowHeight), 1);
  }

  get topRow() {
    return Math.ceil(this.list.scrollTop / this.rowHeight);
  }

  get litRows() {
    return (this.lit && this.rowsByOrigin.get(this.lit)) || [];
  }

  /**
   * Moves the border between this pane and one beside it, as far as both stay usable.
   * @param {Pane} neighbour
   * @param {number} pixels How much wider this one is to be.
   */
  widen(neighbour, pixels) {
    const pair = [this.element, neighbour.element];
    const [own, other] = pair.map((element) => element.offsetWidth);
    const grows = pair.map((element) => Number(getComputedStyle(element).flexGrow));
    const shares = grows[0] + grows[1];
    const width = Math.max(Math.min(own + pixels, own + other - LEAST_WIDTH), LEAST_WIDTH);
    const share = (shares * width) / (own + other);
    this.element.style.setProperty("--share", String(share));
    neighbour.element.style.setProperty("--share", String(shares - share));
  }

  /**
   * @param {Row[]} rows
   * @param {Grammar} grammar
   * @param {Set<number>} inComments
   */
  show(rows, grammar, inComments = new Set()) {
    this.rows = rows;
    this.grammar = grammar;
    this.inComments = inComments;
    this.cursor = 0;
    this.rowsByOrigin.clear();
    this.changeMarks.clear();
    let columns = 0;
    rows.forEach((row, i) => {
      const others = this.rowsByOrigin.get(row.origin);
      if (others) others.push(i);
      else this.rowsByOrigin.set(row.origin, [i]);
      if (row.change) this.changeMarks.set(this.rulerPosition(i), row.change);
      columns = Math.max(columns, row.text.length);
    });
    this.list.classList.toggle("diff", this.changeMarks.size > 0);
    this.sheet.style.setProperty("--columns", `${Math.min(columns, MAX_LINE_LENGTH)}ch`);
    this.sheet.style.setProperty("--gutter", `${String(rows.length).length}ch`);
    this.element.style.setProperty("--count", String(rows.length));
    this.sheet.style.height = `calc(${rows.length} * var(--row))`;
    this.sheet.style.paddingTop = "0";
    this.sheet.replaceChildren();
    this.drawn.clear();
    this.draw();
    this.drawRuler();
  }

  /** @param {number} index */
  makeRow(index) {
    const row = this.rows[index];
    const element = document.createElement("div");
    element.id = `${this.element.id}-${index}`;
    element.className = `row ${row.change || ""}`;
    if (row.origin && row.origin.band !== undefined)
      element.classList.add(`band-${row.origin.band}`);
    element.dataset.index = String(index);
    element.dataset.gutter = `${row.number || ""} ${row.change ? SIGNS[row.change] : " "}`;
    element.setAttribute("role", "option");
    element.setAttribute("aria-posinset", String(index + 1));
    element.setAttribute("aria-setsize", String(this.rows.length));
    const code = element.appendChild(document.createElement("span"));
    paintLine(code, row, this.grammar, this.inComments.has(index));
    return element;
  }

  // Rows that stay are left in place, so that a selection in them survives scrolling.
  draw() {
    const reach = this.rows.length <= MAX_WHOLE_ROWS ? MAX_WHOLE_ROWS : SPARE_ROWS;
    const first = Math.max(this.topRow - reach, 0);
    const end = Math.min(this.topRow + this.pageSize + reach, this.rows.length);
    for (const [index, element] of this.drawn) {
      if (index >= first && index < end) continue;
      element.remove();
      this.drawn.delete(index);
    }
    for (let index = end - 1; index >= first; index--) {
      if (this.drawn.has(index)) continue;
      const next = this.drawn.get(index + 1) || null;
      this.drawn.set(index, this.sheet.insertBefore(this.makeRow(index), next));
    }
    this.sheet.style.paddingTop = `calc(${first} * var(--row))`;
    this.markRows();
  }

  markRows() {
    this.list.removeAttribute("aria-activedescendant");
    for (const [index, element] of this.drawn) {
      const isLit = this.lit !== undefined && this.rows[index].origin === this.lit;
      element.classList.toggle("lit", isLit);
      element.classList.toggle("cursor", index === this.cursor);
      element.setAttribute("aria-selected", String(index === this.cursor));
      if (index === this.cursor) this.list.setAttribute("aria-activedescendant", element.id);
    }
  }

  /** @param {number} index */
  rulerPosition(index) {
    return Math.floor((index * RULER_MARKS) / this.rows.length);
  }

  // The ruler shows where the changes and the lit rows are, when they may be out of sight.
  drawRuler() {
    const kinds = new Map(this.rows.length > this.pageSize ? this.changeMarks : []);
    if (this.rows.length > this.pageSize)
      for (const index of this.litRows) kinds.set(this.rulerPosition(index), "");
    const marks = Array.from(kinds, ([position, kind]) => {
      const mark = document.createElement("div");
      mark.className = kind;
      mark.style.top = `${(100 * position) / RULER_MARKS}%`;
      return mark;
    });
    query(this.element, ".ruler").replaceChildren(...marks);
  }

  /** @param {Origin | undefined} origin */
  light(origin) {
    this.lit = origin;
    this.markRows();
    this.drawRuler();
  }

  /** @param {number} index */
  scrollTo(index) {
    this.list.scrollTop = index * this.rowHeight;
    this.draw();
  }

  /**
   * Scrolls to where the most of these rows can be seen, unless a fair share is in view already,
   * and puts the cursor on the first that shows.
   * @param {number[]} indices In rising order.
   */
  reveal(indices) {
    if (indices.length === 0) return;
    const { pageSize, topRow } = this;
    let best = { first: 0, last: 0 };
    for (let first = 0, last = 0; last < indices.length; last++) {
      while (first < last && indices[last] - indices[first] >= pageSize - CONTEXT_ROWS) first++;
      if (last - first > best.last - best.first) best = { first, last };
    }
    const shown = indices.filter((index) => index >= topRow && index < topRow + pageSize);
    const isShown = shown.length > 0.75 * (best.last - best.first + 1);
    const spare = pageSize - (indices[best.last] - indices[best.first] + 1);
    this.cursor = isShown ? shown[0] : indices[best.first];
    this.scrollTo(isShown ? this.list.scrollTop / this.rowHeight : this.cursor - (spare >> 1));
  }

  /**
   * Scrolls no more than it must for a step, and shows the surroundings after a jump.
   * @param {number} index
   */
  moveCursor(index) {
    const { pageSize, topRow } = this;
    const previous = this.cursor;
    this.cursor = Math.max(Math.min(index, this.rows.length - 1), 0);
    const context = Math.abs(this.cursor - previous) > 1 ? pageSize / 3 : CONTEXT_ROWS;
    const margin = Math.floor(Math.min(context, (pageSize - 1) / 2));
    if (this.cursor < topRow) this.scrollTo(this.cursor - margin);
    else if (this.cursor >= topRow + pageSize) this.scrollTo(this.cursor + margin + 1 - pageSize);
    else this.markRows();
  }

  /**
   * The nearest row past the cursor that passes the test, going round at the ends, or -1.
   * @param {number} direction 1 or -1.
   * @param {(index: number) => boolean} test
   */
  search(direction, test) {
    const count = this.rows.length;
    for (let distance = 1; distance <= count; distance++) {
      const index = (this.cursor + direction * distance + count) % count;
      if (test(index)) return index;
    }
    return -1;
  }

  /**
   * The start of the next run of changed rows, or of lit ones if this is no diff, or -1.
   * @param {number} direction
   */
  nextRun(direction) {
    const counts = (/** @type {Row | undefined} */ row) =>
      !!row && (this.changeMarks.size > 0 ? !!row.change : !!this.lit && row.origin === this.lit);
    return this.search(direction, (i) => counts(this.rows[i]) && !counts(this.rows[i - 1]));
  }

  /**
   * The index of the row that a pointer's event is on, or -1.
   * @param {Event} event
   */
  rowAt({ target }) {
    const row = target instanceof Element && target.closest(".row");
    return row instanceof HTMLElement ? Number(row.dataset.index) : -1;
  }
}
