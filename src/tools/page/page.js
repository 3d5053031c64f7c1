// Ties the panes together: what is lit, which pass and file are shown, and what the keys do.
/* global GRAMMARS, Pane, query, grammarOfPath, linesInComments, readProgram, rowsOfDiff,
   rowsOfVersion, withVisibleCharacters */
"use strict";

const SIDEWAYS_STEP = 80;

/** @param {string} text */
function say(text) {
  query(document, "#status").textContent = withVisibleCharacters(text);
}

/** The source, a file at a time. */
class SourcePane extends Pane {
  /** @param {SourceFile[]} files */
  constructor(files) {
    super("source", "Source");
    this.files = files;
    this.file = files[0];
    for (const button of this.element.querySelectorAll("button")) button.remove();
    for (const { path, isBundled } of files)
      this.menu.add(new Option(withVisibleCharacters(path) + (isBundled ? " (bundled)" : "")));
    this.menu.hidden = files.length === 1;
    this.menu.setAttribute("aria-label", "File");
    this.menu.addEventListener("change", () => this.showFile(files[this.menu.selectedIndex]));
    this.showFile(this.file);
  }

  /** @param {SourceFile} file */
  showFile(file) {
    const grammar = grammarOfPath(file.path);
    this.file = file;
    this.menu.selectedIndex = this.files.indexOf(file);
    this.show(rowsOfVersion(file), grammar, linesInComments(file.lines, grammar));
    this.scrollTo(0);
  }

  showNextFile() {
    this.showFile(this.files[(this.menu.selectedIndex + 1) % this.files.length]);
  }

  /** @param {Origin | undefined} origin */
  light(origin) {
    if (origin && origin.file !== this.file) this.showFile(origin.file);
    super.light(origin);
  }
}

/** One kind of code. Its stops are each version, as a diff but for the first, and then "final". */
class CodePane extends Pane {
  /**
   * @param {keyof Versions} kind
   * @param {string} title
   * @param {Versions} versions
   */
  constructor(kind, title, versions) {
    super(kind, title);
    this.kind = kind;
    this.versions = versions[kind];
    this.stop = this.versions.length;
    this.hasPasses = this.versions.length > 1;
    if (this.hasPasses) this.addStops();
    else for (const control of this.element.querySelectorAll("button, select")) control.remove();
    this.showStop(this.stop);
  }

  /** @param {number} stop */
  isWorthShowing(stop) {
    const version = this.versions[stop];
    return stop === 0 || !version || version.added + version.removed > 0;
  }

  /** @param {number} stop */
  describe(stop) {
    if (stop === this.versions.length) return "final";
    const { name, added, removed } = this.versions[stop];
    if (stop === 0) return name;
    const effect = this.isWorthShowing(stop) ? `+${added} −${removed}` : "(no change)";
    return `${stop}. ${name} ${effect}`;
  }

  addStops() {
    for (let stop = 0; stop <= this.versions.length; stop++) {
      const option = this.menu.appendChild(new Option(this.describe(stop)));
      const tick = query(this.element, ".ticks").appendChild(document.createElement("span"));
      option.disabled = !this.isWorthShowing(stop);
      tick.title = option.text;
      tick.classList.toggle("changes", !option.disabled);
      if (!option.disabled) tick.addEventListener("click", () => this.goTo(stop));
    }
    this.menu.setAttribute("aria-label", `Pass of the ${this.title}`);
    this.menu.addEventListener("change", () => this.goTo(this.menu.selectedIndex));
    query(this.element, ".previous").addEventListener("click", () => this.step(-1));
    query(this.element, ".next").addEventListener("click", () => this.step(1));
  }

  /** @param {number} stop */
  showStop(stop) {
    const { versions } = this;
    const version = versions[Math.min(stop, versions.length - 1)] || { lines: [] };
    const isDiff = stop > 0 && stop < versions.length;
    this.stop = this.menu.selectedIndex = stop;
    this.element
      .querySelectorAll(".ticks span")
      .forEach((tick, i) => tick.classList.toggle("current", i === stop));
    const rows = isDiff ? rowsOfDiff(versions[stop - 1], version) : rowsOfVersion(version);
    this.show(rows, GRAMMARS[this.kind]);
  }

  /**
   * Shows a stop, at what the pass did to the lit line, or else at its first change. A pinned line
   * stays in view even if the pass left it alone.
   * @param {number} stop
   */
  goTo(stop) {
    this.showStop(stop);
    const litChanges = this.litRows.filter((index) => this.rows[index].change);
    const firstChange = this.rows.findIndex((row) => row.change);
    const isPinned = document.body.classList.contains("pinned") && this.litRows.length > 0;
    if (litChanges.length > 0) this.reveal(litChanges);
    else this.reveal(firstChange < 0 || isPinned ? this.litRows : [firstChange]);
    say(`${this.title}: ${this.describe(stop)}`);
  }

  /** @param {number} direction */
  step(direction) {
    const count = this.versions.length + 1;
    let stop = this.stop;
    do stop = (stop + direction + count) % count;
    while (!this.isWorthShowing(stop));
    this.goTo(stop);
  }
}

class Page {
  /** @param {Program} program */
  constructor({ settings, files, versions }) {
    const path = withVisibleCharacters(files[0].path);
    document.title = `${path} · ipl`;
    query(document, "#title").textContent = path;
    query(document, "#settings").textContent = withVisibleCharacters(settings);
    this.source = new SourcePane(files);
    this.codePanes = [
      new CodePane("ir", "Typed IR", versions),
      new CodePane("llvm", "LLVM IR", versions),
      new CodePane("assembly", "Assembly", versions),
    ];
    /** @type {Pane[]} */
    this.panes = [this.source, ...this.codePanes];
    /** @type {Pane} The one that the keys act on. */
    this.active = this.source;
    /** @type {Origin | undefined} */
    this.lit = undefined;
    this.finder = /** @type {HTMLInputElement} */ (query(document, "#find"));
    for (const pane of this.panes) this.connect(pane);
    this.finder.addEventListener("keydown", (event) => this.onFinderKey(event));
    this.finder.addEventListener("blur", () => this.active.list.classList.remove("finding"));
    document.addEventListener("keydown", (event) => this.onKey(event));
    window.addEventListener("resize", () => {
      for (const pane of this.shownPanes) pane.reveal(pane.litRows);
    });
    say("Point at a line to see what it became. Click to pin it.");
  }

  get isPinned() {
    return document.body.classList.contains("pinned");
  }

  get shownPanes() {
    return this.panes.filter((pane) => !pane.element.hidden);
  }

  /** @param {Pane} pane */
  connect(pane) {
    const toggle = query(document, "#toggles").appendChild(document.createElement("button"));
    toggle.textContent = pane.title;
    toggle.setAttribute("aria-pressed", "true");
    toggle.setAttribute("aria-controls", pane.element.id);
    toggle.addEventListener("click", () => this.togglePane(pane));
    this.connectGrip(pane);
    pane.element.addEventListener("focusin", () => (this.active = pane));
    pane.list.addEventListener("pointermove", (event) => {
      const row = pane.rows[pane.rowAt(event)];
      if (!row || event.buttons !== 0) return;
      // Until something has the focus, the keys start from where the pointer is.
      if (document.activeElement === document.body) {
        this.active = pane;
        pane.cursor = pane.rowAt(event);
      }
      if (!this.isPinned && row.origin !== this.lit) this.light(row.origin, pane);
    });
    pane.list.addEventListener("click", (event) => {
      // A click that ends a selection is not meant to pin anything.
      if (pane.rowAt(event) < 0 || String(getSelection()) !== "") return;
      pane.moveCursor(pane.rowAt(event));
      this.pinCursor(pane);
    });
  }

  /** @param {Pane} pane */
  connectGrip(pane) {
    const grip = query(pane.element, ".grip");
    grip.addEventListener("pointerdown", (event) => {
      event.preventDefault();
      grip.setPointerCapture(event.pointerId);
    });
    grip.addEventListener("pointermove", (event) => {
      const { x, width } = grip.getBoundingClientRect();
      if (grip.hasPointerCapture(event.pointerId)) this.widen(pane, event.clientX - x - width / 2);
    });
  }

  /**
   * @param {Pane} pane
   * @param {number} pixels
   */
  widen(pane, pixels) {
    const shown = this.shownPanes;
    const neighbour = shown[shown.indexOf(pane) + 1] || shown[shown.indexOf(pane) - 1];
    // In a narrow window the panes are stacked, and have no grips.
    const isInRow = shown.every(({ element }) => element.offsetTop === pane.element.offsetTop);
    if (neighbour && isInRow) pane.widen(neighbour, pixels);
  }

  /**
   * @param {Origin | undefined} origin
   * @param {Pane} from The pane that is being pointed at, which must not move.
   */
  light(origin, from) {
    this.lit = origin;
    for (const pane of this.panes) pane.light(origin);
    for (const pane of this.shownPanes) if (pane !== from) pane.reveal(pane.litRows);
    if (!origin) return say("No one line of source led to this.");
    const counts = this.codePanes.map(({ title, rows, litRows }) => {
      const count = litRows.filter((index) => rows[index].change !== "removed").length;
      return `${title} ${count}`;
    });
    const place = `${this.isPinned ? "Pinned " : ""}${origin.file.path}:${origin.line}`;
    say(`${place}  →  ${counts.join(" · ")}`);
  }

  /**
   * Pins the line at the cursor, or lets it go if it is pinned already.
   * @param {Pane} pane
   */
  pinCursor(pane) {
    const { origin } = pane.rows[pane.cursor] || {};
    document.body.classList.toggle("pinned", !!origin && !(this.isPinned && origin === this.lit));
    this.light(origin, pane);
  }

  unpin() {
    if (!this.isPinned) return;
    document.body.classList.remove("pinned");
    this.light(this.lit, this.active);
  }

  /** @param {number} index Of a row in the active pane, or -1 to stay. */
  moveTo(index) {
    const pane = this.active;
    if (index < 0 || pane.rows.length === 0) return;
    pane.moveCursor(index);
    if (!this.isPinned) this.light(pane.rows[pane.cursor].origin, pane);
  }

  /** @param {number} distance */
  moveBy(distance) {
    this.moveTo(Math.max(this.active.cursor + distance, 0));
  }

  /** @param {number} direction */
  changePane(direction) {
    const shown = this.shownPanes;
    const pane = shown[shown.indexOf(this.active) + direction] || this.active;
    pane.list.focus();
    pane.moveCursor(pane.cursor);
  }

  /** @param {Pane} pane */
  togglePane(pane) {
    if (!pane.element.hidden && this.shownPanes.length === 1) return;
    const hadFocus = pane.element.contains(document.activeElement);
    pane.element.hidden = !pane.element.hidden;
    const toggle = query(document, `[aria-controls=${pane.element.id}]`);
    toggle.setAttribute("aria-pressed", String(!pane.element.hidden));
    if (!pane.element.hidden) pane.reveal(pane.litRows);
    if (this.active.element.hidden) this.active = this.shownPanes[0];
    if (hadFocus) this.active.list.focus();
  }

  /** The active pane if it has passes, or else the nearest that has. */
  get steppedPane() {
    const able = this.codePanes.filter((pane) => pane.hasPasses && !pane.element.hidden);
    const nearest = this.active === this.source ? able[0] : able[able.length - 1];
    return able.find((pane) => pane === this.active) || nearest;
  }

  /** @param {number} direction */
  step(direction) {
    const pane = this.steppedPane;
    if (!pane) return;
    pane.step(direction);
    if (!pane.element.contains(document.activeElement)) pane.list.focus();
  }

  showFinal() {
    for (const pane of this.codePanes)
      if (pane.stop < pane.versions.length) pane.goTo(pane.versions.length);
  }

  /** @param {KeyboardEvent} event */
  onFinderKey(event) {
    const pane = this.active;
    const wanted = this.finder.value.toLowerCase();
    if (event.key === "Escape") {
      event.preventDefault();
      pane.list.focus();
    } else if (event.key === "Enter" && wanted) {
      const matches = (/** @type {number} */ i) => pane.rows[i].text.toLowerCase().includes(wanted);
      const index = pane.search(event.shiftKey ? -1 : 1, matches);
      pane.list.classList.add("finding");
      this.moveTo(index);
      if (index < 0) say(`${pane.title} has no “${this.finder.value}”.`);
    }
  }

  /**
   * The keys that a button or a menu would want for itself, if it had the focus.
   * @param {boolean} isShifted
   * @returns {Record<string, () => void>}
   */
  paneKeys(isShifted) {
    const pane = this.active;
    const sideways = (/** @type {number} */ direction) =>
      isShifted ? pane.list.scrollBy(direction * SIDEWAYS_STEP, 0) : this.changePane(direction);
    return {
      ArrowUp: () => this.moveBy(-1),
      ArrowDown: () => this.moveBy(1),
      k: () => this.moveBy(-1),
      j: () => this.moveBy(1),
      PageUp: () => this.moveBy(-pane.pageSize),
      PageDown: () => this.moveBy(pane.pageSize),
      Home: () => this.moveTo(0),
      End: () => this.moveTo(pane.rows.length),
      ArrowLeft: () => sideways(-1),
      ArrowRight: () => sideways(1),
      Enter: () => this.pinCursor(pane),
      " ": () => this.pinCursor(pane),
    };
  }

  /** @returns {Record<string, () => void>} */
  pageKeys() {
    return {
      ...Object.fromEntries(this.panes.map((pane, i) => [i + 1, () => this.togglePane(pane)])),
      "[": () => this.step(-1),
      "]": () => this.step(1),
      0: () => this.showFinal(),
      n: () => this.moveTo(this.active.nextRun(1)),
      N: () => this.moveTo(this.active.nextRun(-1)),
      f: () => this.source.showNextFile(),
      "+": () => this.widen(this.active, SIDEWAYS_STEP),
      "-": () => this.widen(this.active, -SIDEWAYS_STEP),
      t: () => query(document, "#theme").click(),
      "/": () => this.finder.select(),
      "?": () => query(document, "#help-button").click(),
      Escape: () => this.unpin(),
    };
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    // Many keyboards type a bracket with AltGr, which some systems report as Ctrl and Alt.
    const isBracket = event.key === "[" || event.key === "]";
    const isShortcut = event.metaKey || (event.altKey ? !isBracket : event.ctrlKey);
    const isBusy = event.target === this.finder || document.querySelector("dialog[open]");
    if (isShortcut || isBusy) return;
    const isInPane = event.target === this.active.list || event.target === document.body;
    const keys = { ...this.pageKeys(), ...(isInPane ? this.paneKeys(event.shiftKey) : {}) };
    if (!keys[event.key]) return;
    event.preventDefault();
    if (isInPane) this.active.list.focus();
    keys[event.key]();
  }
}

// The theme follows the system's until the button is pressed.
function connectTheme() {
  const button = query(document, "#theme");
  const system = matchMedia("(prefers-color-scheme: dark)");
  const { dataset } = document.documentElement;
  const isDark = () => (dataset.theme ? dataset.theme === "dark" : system.matches);
  const update = () => button.setAttribute("aria-pressed", String(isDark()));
  system.addEventListener("change", update);
  button.addEventListener("click", () => {
    dataset.theme = isDark() ? "light" : "dark";
    update();
  });
  update();
}

async function start() {
  const help = /** @type {HTMLDialogElement} */ (query(document, "#help"));
  query(document, "#help-button").addEventListener("click", () => help.showModal());
  connectTheme();
  new Page(await readProgram(query(document, "#data").textContent || ""));
  query(document, "main").removeAttribute("aria-busy");
}

start().catch((error) => {
  say(`This page could not be shown. It may be damaged, or the browser too old: ${error}`);
  throw error;
});
