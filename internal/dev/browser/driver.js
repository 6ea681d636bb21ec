// Starts the command and a browser for the tests, and works the page as a reviewer would.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import puppeteer from "puppeteer-core";

const repository = fileURLToPath(new URL("../../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "linkwinnow-browser-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

const command = join(scratch, "linkwinnow");
execFileSync("go", ["build", "-o", command, "./cmd/linkwinnow"], { cwd: repository });

// Returns a new folder with a copy of the examples.
export function newFolder() {
  const folder = mkdtempSync(join(scratch, "test-"));
  cpSync(join(repository, "examples"), folder, { recursive: true });
  return folder;
}

export const run = (folder, line) => execFileSync(command, line.split(" "), { cwd: folder, encoding: "utf8", stdio: "pipe" });

// Starts a review that ends with the test. It returns the address, what was printed as notes, and a way to stop it.
export async function serve(test, folder, line) {
  const server = spawn(command, ["review", ...line.split(" ")], { cwd: folder });
  const ended = once(server, "close");
  const served = { notes: "", stop: async signal => (server.kill(signal), (await ended)[0]) };
  server.stderr.on("data", text => { served.notes += text; });
  test.after(() => served.stop("SIGKILL"));
  for await (const address of createInterface(server.stdout)) {
    return Object.assign(served, { address });
  }
  await ended;
  throw new Error(`review ended early: ${served.notes}`);
}

const onPath = name => execFileSync("sh", ["-c", `command -v ${name}`], { encoding: "utf8" }).trim();

export const browsers = {
  Chromium: downloads => ({
    executablePath: process.env.LINKWINNOW_CHROMIUM ?? onPath("chromium"),
    args: ["--disable-gpu", "--disable-quic", "--disable-component-update", ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])],
    downloadBehavior: { policy: "allow", downloadPath: downloads },
  }),
  Firefox: downloads => ({
    browser: "firefox",
    executablePath: process.env.LINKWINNOW_FIREFOX ?? onPath("firefox-esr || command -v firefox"),
    extraPrefsFirefox: { "browser.download.folderList": 2, "browser.download.dir": downloads, "browser.download.alwaysOpenPanel": false },
  }),
};

export async function launch(name) {
  const downloads = mkdtempSync(join(scratch, "downloads-"));
  const browser = await puppeteer.launch(browsers[name](downloads));
  return { close: () => browser.close(), open: (test, address) => Tab.open(test, browser, downloads, address) };
}

// Returns the rows of a small CSV file without quotes, as a map from the first cell to the second.
export function readPairs(path) {
  const lines = existsSync(path) ? readFileSync(path, "utf8").trim().split("\n").slice(1) : [];
  return new Map(lines.map(line => line.split(",")));
}

class Tab {
  static async open(test, browser, downloads, address) {
    const tab = Object.assign(new Tab(), { page: await browser.newPage(), downloads });
    const faults = [];
    tab.page.on("pageerror", error => faults.push(error));
    test.after(async () => {
      await tab.page.close();
      if (faults.length > 0) throw faults[0];
    });
    await tab.page.setViewport({ width: 1200, height: 800 });
    await tab.page.goto(address);
    await tab.settle();
    return tab;
  }

  // Waits until the page has done all that it was asked for.
  async settle() {
    await this.page.evaluate(`(async () => {
      for (let seen; seen !== lastAction; ) { seen = lastAction; await seen; await marks.turn; }
    })()`);
  }

  async reload() {
    await this.page.reload();
    await this.settle();
  }

  async type(keys) {
    for (const key of keys) {
      if (/^[A-Z]$/.test(key)) await this.page.keyboard.down("Shift");
      await this.page.keyboard.press(key);
      if (/^[A-Z]$/.test(key)) await this.page.keyboard.up("Shift");
    }
    await this.settle();
  }

  async click(selector) {
    await this.page.$eval(selector, target => target.scrollIntoView({ block: "center" }));
    await this.page.click(selector);
    await this.settle();
  }

  async search(text) {
    await this.page.$eval("#search", (input, value) => { input.value = value; input.focus(); }, text);
    await this.type(["Enter"]);
  }

  texts(selector) {
    return this.page.$$eval(selector, found => found.map(one => one.textContent));
  }

  async text(selector) {
    return (await this.texts(selector)).join("\n");
  }

  names() {
    return this.texts("#rows .name");
  }

  // Returns the mark that each row shows, or "".
  shownMarks() {
    return this.page.$$eval("#rows .marks", groups => groups.map(group => group.querySelector('[aria-pressed="true"]')?.className ?? ""));
  }

  // Presses a button that downloads a file, and returns the file's bytes.
  async download(selector, name) {
    const path = join(this.downloads, name);
    await this.click(selector);
    while (!existsSync(path) || readFileSync(path).length === 0) {
      await new Promise(resolve => setTimeout(resolve, 50));
    }
    const content = readFileSync(path);
    rmSync(path);
    return content;
  }
}
