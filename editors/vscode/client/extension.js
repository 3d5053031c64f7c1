// Runs `ipl lsp` for VS Code. One server serves the whole window, and it is started again when a
// setting changes.
import { execFile } from "child_process";
import { homedir } from "os";
import { resolve } from "path";
import { promisify } from "util";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const LANGUAGES = ["ipl", "lr", "imp", "tsl", "ivy"];
const MAX_PROBE_MILLISECONDS = 20000;

/** @type {LanguageClient | undefined} */
let client;

// Starts and stops take turns, so that two restarts cannot leave two servers.
let lastTurn = Promise.resolve();

/** @param {() => Promise<void>} action */
function inTurn(action) {
  lastTurn = lastTurn.then(action, action);
  return lastTurn;
}

/** @param {string} path */
function expandHome(path) {
  return path.replace(/^~(?=\/|$)/, homedir);
}

function importOptions() {
  /** @type {string[]} */
  const folders = vscode.workspace.getConfiguration("ipl").get("importFolders") || [];
  const roots = (vscode.workspace.workspaceFolders || []).map((folder) => folder.uri.fsPath);
  const paths = (roots.length > 0 ? roots : [homedir()]).flatMap((root) =>
    folders.map((folder) => resolve(root, expandHome(folder))),
  );
  return [...new Set(paths)].flatMap((path) => ["-I", path]);
}

/**
 * Says why a program cannot be the server. The client library would only say that it crashed.
 * @param {string} command
 * @param {{cwd: string}} options
 */
async function findProblem(command, options) {
  try {
    const limited = { ...options, timeout: MAX_PROBE_MILLISECONDS };
    const { stdout } = await promisify(execFile)(command, ["lsp", "--help"], limited);
    if (stdout.includes("ipl lsp")) return undefined;
  } catch (error) {
    const { code } = /** @type {NodeJS.ErrnoException} */ (error);
    if (code === "ENOENT") return `"${command}" was not found. Install ipl`;
    if (typeof code === "string") return `"${command}" cannot be run (${code}). Install ipl`;
  }
  return `"${command}" has no language server. Install a newer ipl`;
}

/** @param {string} problem */
async function report(problem) {
  const message = `${problem}, or give its full path in the setting ipl.path.`;
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "ipl.path");
  }
}

// A server that has crashed cannot be stopped, and the library has logged that already.
async function stop() {
  const running = client;
  client = undefined;
  if (running) await running.dispose().catch(() => {});
}

/** @param {import("vscode-languageclient").LanguageClientOptions} clientOptions */
async function restart(clientOptions) {
  await stop();
  const command = expandHome(vscode.workspace.getConfiguration("ipl").get("path") || "ipl");
  // In the workspace, a relative path could name a program that came with untrusted files.
  const options = { cwd: homedir() };
  const problem = await findProblem(command, options);
  if (problem) {
    report(problem);
    return;
  }
  const server = { command, args: ["lsp", ...importOptions()], options };
  client = new LanguageClient("ipl", "IPL", server, clientOptions);
  await client.start();
}

/** @param {vscode.ExtensionContext} context */
export function activate(context) {
  const outputChannel = vscode.window.createOutputChannel("IPL");
  // Another scheme, such as the old side of a diff, would pass for the file of the same path.
  const documentSelector = ["file", "untitled"].flatMap((scheme) =>
    LANGUAGES.map((language) => ({ scheme, language })),
  );
  const start = () => inTurn(() => restart({ documentSelector, outputChannel }));
  context.subscriptions.push(
    outputChannel,
    vscode.commands.registerCommand("ipl.restart", start),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration("ipl")) start();
    }),
    vscode.workspace.onDidChangeWorkspaceFolders(() => {
      if (importOptions().length > 0) start();
    }),
  );
  return start();
}

export function deactivate() {
  return inTurn(stop);
}
