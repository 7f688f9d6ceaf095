// Runs the command that MOSOO names, and opens its pages in the Chromium on PATH (or the one that CHROMIUM names).

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const program = process.env.MOSOO;
assert(program, "set MOSOO to the path of the mosoo binary");
const places = (process.env.PATH ?? "").split(delimiter);
const installed = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => places.map((place) => join(place, name)));
const executablePath = process.env.CHROMIUM ?? installed.find(existsSync);
assert(executablePath, "put chromium on PATH, or set CHROMIUM");

export const folder = mkdtempSync(join(tmpdir(), "mosoo-"));
const browser = await chromium.launch({ executablePath });
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

export const SCREENS = [
  { width: 1920, height: 1080 },
  { width: 1280, height: 720 },
  { width: 1024, height: 768 },
  { width: 360, height: 740 },
];

/**
 * What the command prints under `--json`, to the digits that a page shows.
 * @param {...string} words
 */
export function mosoo(...words) {
  const path = /[\\/]/.test(program ?? "") ? resolve(program ?? "") : String(program);
  const options = { cwd: folder, maxBuffer: 1 << 26, stdio: /** @type {const} */ ("pipe") };
  return JSON.parse(execFileSync(path, [...words, "--json", "--digits", "4"], options).toString());
}

/**
 * Opens a page for `use`, and fails if it is too large, logs anything or asks for anything but itself.
 * @param {string} file
 * @param {(page: Page) => Promise<void>} use
 * @param {import("playwright-core").BrowserContextOptions} options
 */
export async function visit(file, use, options = {}) {
  assert(statSync(join(folder, file)).size < 2e6);
  const url = pathToFileURL(join(folder, file)).href;
  const page = await browser.newPage({ offline: true, ...options });
  /** @type {string[]} */
  const faults = [];
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url() === url || request.url().startsWith("data:") || faults.push(request.url()));
  try {
    await page.goto(url);
    await use(page);
    assert.deepEqual(faults, []);
  } finally {
    await page.close();
  }
}

/**
 * Fails if the page scrolls sideways, or a picture's text is cut off or lies on other text.
 * @param {Page} page
 * @param {string} pictures A selector.
 */
export async function assertTidy(page, pictures) {
  const faults = await page.evaluate((selector) => {
    const root = document.documentElement;
    const found = root.scrollWidth > root.clientWidth ? ["the page is wider than the screen"] : [];
    for (const picture of document.querySelectorAll(selector)) {
      const frame = picture.getBoundingClientRect();
      const texts = [...picture.querySelectorAll("text")].map((text) => ({ words: text.textContent, box: text.getBoundingClientRect() }));
      texts.filter(({ box }) => box.width > 0).forEach(({ words, box }, index, shown) => {
        // A line's box has blank space above and below its letters.
        const slack = Math.min(box.height, box.width) / 4;
        const overhang = Math.max(frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom);
        if (overhang > slack) found.push(`${words} is cut off`);
        for (const { words: other, box: next } of shown.slice(0, index)) {
          const across = Math.min(box.right, next.right) - Math.max(box.left, next.left);
          const down = Math.min(box.bottom, next.bottom) - Math.max(box.top, next.top);
          if (across > 1 && down > box.height / 3) found.push(`${words} lies on ${other}`);
        }
      });
    }
    return found;
  }, pictures);
  assert.deepEqual(faults, []);
}

/**
 * Fails unless the page follows the system's theme, and the keyboard can switch it.
 * @param {Page} page
 */
export async function assertThemes(page) {
  const isLight = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor === "rgb(255, 255, 255)");
  assert(await isLight());
  await page.emulateMedia({ colorScheme: "dark" });
  assert(!(await isLight()));
  await page.press("#theme", "Enter");
  assert(await isLight());
  await page.press("#theme", "Space");
  assert(!(await isLight()));
}
