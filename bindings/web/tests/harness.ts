// Serves the built site on the loopback address, opens it in Chromium, and runs the native command.
// `QSPLIT_SITE` is the folder of the site, and `QSPLIT` the command.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, extname, join } from "node:path";
import { after } from "node:test";

import { type BrowserContextOptions, type Locator, type Page, chromium } from "playwright-core";

const TYPES: Partial<Record<string, string>> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};
const FLAGS = `--disable-gpu --disable-quic --no-first-run --disable-background-networking
  --disable-component-update --disable-sync`.split(/\s+/);
/** As on GitHub Pages, the site is not at the root. */
const FOLDER = "/qsplit/";

function setting(name: string): string {
  return process.env[name] ?? assert.fail(`${name} is not set`);
}

export const site = new Map(
  readdirSync(setting("QSPLIT_SITE")).map((name) => [
    name,
    readFileSync(join(setting("QSPLIT_SITE"), name)),
  ]),
);

const server = createServer(({ url = "" }, response) => {
  const name = url === FOLDER ? "index.html" : url.slice(FOLDER.length);
  response.writeHead(site.has(name) ? 200 : 404, {
    "Content-Type": TYPES[extname(name)] ?? "text/plain",
  });
  response.end(site.get(name));
});
await once(server.listen(0, "127.0.0.1"), "listening");
export const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}${FOLDER}`;

const candidates = setting("PATH")
  .split(delimiter)
  .map((folder) => join(folder, "chromium"));
const executablePath = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
const browser = await chromium.launch({ executablePath, args: FLAGS });
const scratch = mkdtempSync(join(tmpdir(), "qsplit-"));

after(async () => {
  await browser.close();
  server.close();
  rmSync(scratch, { recursive: true });
});

export function linkTo(formula: string): string {
  return `#f=${encodeURIComponent(formula)}`;
}

/** Runs `use` on a new page, which must log no error and ask no other host. */
export async function visit(
  hash: string,
  use: (page: Page) => Promise<void>,
  options: BrowserContextOptions = {},
): Promise<void> {
  const context = await browser.newContext(options);
  const [page, faults] = [await context.newPage(), [] as string[]];
  page.setDefaultTimeout(60_000);
  page.on(
    "console",
    (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()),
  );
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  context.on(
    "request",
    (request) => request.url().startsWith(address) || faults.push(request.url()),
  );
  try {
    await page.goto(address + hash);
    await use(page);
    assert.deepEqual(faults, []);
  } finally {
    await context.close();
  }
}

/** The text of `#answer`, once all work has ended. */
export async function answerOf(page: Page): Promise<string> {
  await page
    .locator("body:has(#stop:disabled) #answer:not([data-state=solving])")
    .waitFor({ state: "attached" });
  return page.innerText("#answer");
}

export async function type(page: Page, text: string): Promise<void> {
  await page.getByRole("textbox", { name: "Formula" }).fill(text);
}

export function buttonOf(scope: Page | Locator, name: string): Locator {
  return scope.getByRole("button", { name, exact: true });
}

export async function downloadBy(page: Page, trigger: Locator): Promise<string> {
  const [download] = await Promise.all([page.waitForEvent("download"), trigger.click()]);
  return readFileSync(await download.path(), "utf8");
}

export function saved(name: string, content: string | Buffer): string {
  writeFileSync(join(scratch, name), content);
  return join(scratch, name);
}

export function native(...args: string[]): { status: number | null; stdout: string } {
  return spawnSync(setting("QSPLIT"), args, { encoding: "utf8" });
}

export function nativeAnswer(formula: string): string {
  const { status, stdout } = native("--threads=1", saved("formula", formula));
  // A script exits with 0, and prints its answer.
  if (status === 10 || stdout.startsWith("sat\n")) return "true";
  if (status === 20 || stdout.startsWith("unsat\n")) return "false";
  return assert.fail(`the command has no answer for ${formula}`);
}

export function assertCertifies(formula: string, certificate: string): void {
  const { stdout } = native(
    "check",
    saved("formula", formula),
    saved("certificate.aag", certificate),
  );
  assert.match(stdout, /^valid/, formula);
}
