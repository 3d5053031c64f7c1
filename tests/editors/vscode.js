// Loads an unpacked extension with a stand-in for VS Code, opens one file, and prints what a user
// would be shown. The client library and the server are real.
//
//   node vscode.js EXTENSION FILE SETTINGS [COMMAND...]
//
// Each shell command is run in turn, and is followed by the file watcher's event.
"use strict";
const { execSync } = require("child_process");
const fs = require("fs");
const Module = require("module");
const path = require("path");
const url = require("url");

const [extension, file, settings, ...commands] = process.argv.slice(2);

class EventEmitter {
  constructor() {
    const listeners = new Set();
    this.event = (listener, self) => {
      const bound = listener.bind(self);
      listeners.add(bound);
      return { dispose: () => listeners.delete(bound) };
    };
    this.fire = (value) => [...listeners].forEach((listener) => listener(value));
    this.dispose = () => listeners.clear();
  }
}

// Whatever an object lacks can be called, constructed or extended, and does nothing.
function padded(object) {
  function nothing() {
    return new.target ? this : { dispose() {} };
  }
  const lacks = (key) => !(key in object) && key !== "then";
  return new Proxy(object, { get: (_, key) => (lacks(key) ? padded(nothing) : object[key]) });
}

function parseUri(text) {
  return { scheme: "file", fsPath: url.fileURLToPath(text), toString: () => text };
}

const uriOf = (name) => parseUri(url.pathToFileURL(name).href);
const shown = new EventEmitter();
const changedOnDisk = new EventEmitter();
const registered = {};
const document = {
  uri: uriOf(file),
  languageId: path.extname(file).slice(1),
  version: 1,
  getText: () => fs.readFileSync(file, "utf8"),
};

const vscode = padded({
  version: "1.82.0",
  EventEmitter,
  Uri: { parse: parseUri, file: uriOf },
  CancellationTokenSource: class {
    constructor() {
      this.token = { isCancellationRequested: false };
    }
  },
  Diagnostic: class {
    constructor(range, message) {
      this.message = message;
    }
  },
  env: { appName: "a stand-in", language: "en" },
  commands: { registerCommand: (name, action) => (registered[name] = action) },
  languages: padded({
    match: (selector, { languageId }) => selector.filter((it) => it.language === languageId).length,
    createDiagnosticCollection: () =>
      padded({ set: (_, list) => shown.fire(list.map((it) => it.message)) }),
  }),
  window: padded({
    tabGroups: padded({ all: [] }),
    createOutputChannel: () => padded({}),
    showErrorMessage: async (message) => shown.fire(message),
  }),
  workspace: padded({
    textDocuments: [document],
    notebookDocuments: [],
    workspaceFolders: [{ uri: uriOf("."), name: "workspace" }],
    getConfiguration: () => ({ get: (key, fallback) => JSON.parse(settings)[key] || fallback }),
    createFileSystemWatcher: () => padded({ onDidChange: changedOnDisk.event }),
  }),
});

// The bundle copies the module's own properties, so each name that the extension uses is above.
const load = Module._load;
Module._load = (name, ...rest) => (name === "vscode" ? vscode : load(name, ...rest));

async function showAfter(action) {
  const [seen] = await Promise.all([new Promise((resolve) => shown.event(resolve)), action()]);
  console.log(JSON.stringify(seen));
}

async function main() {
  const manifest = require(path.resolve(extension, "package.json"));
  const { activate, deactivate } = require(path.resolve(extension, manifest.main));
  await showAfter(() => activate({ subscriptions: [] }));
  for (const command of commands) {
    execSync(command);
    await showAfter(() => changedOnDisk.fire(uriOf("changed")));
  }
  await showAfter(registered[manifest.contributes.commands[0].command]);
  await deactivate();
}

process.exitCode = 1;
main().then(() => (process.exitCode = 0));
