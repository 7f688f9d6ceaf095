import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { SCREENS, assertThemes, assertTidy, folder, mosoo, visit } from "./common.js";
import { PHONE, middleOf, tap } from "./touch.js";

/** @typedef {import("./common.js").Page} Page */
/**
 * @typedef {{ id: number, depth: number, created: number, expanded: number | null, rank: number, due: number | null,
 *   sides: string[][], near_optimal: boolean[], optimal: boolean[] }} Cell
 * @typedef {{ cells: Cell[], iterations: { t: number, depth: number, expanded: number }[], refutation: { cell: number } }} Run
 */

/**
 * Shows a study of one instance, and gives the JSON and the page.
 * @param {string} name
 * @param {string} keys
 * @param {...string} flags
 * @returns {Run & { file: string }}
 */
function show(name, keys, ...flags) {
  writeFileSync(join(folder, `${name}.toml`), `bounds = ["sharp"]\n[[instance]]\nname = "${name}"\n${keys}\n`);
  return { ...mosoo("show", `${name}.toml`, ...flags), file: `figures/${name}/show/${name}.html` };
}

const wavy = show("wavy", 'n = 1\ndomain = [0, 1]\nobjectives = ["abs(x-0.25) + 0.1*sin(20*x)^2", "(x-0.7)^2"]', "--budget", "100");
const square = show("square", "n = 2\noptima = [[0.2, 0.3], [0.8, 0.6]]\nalpha = 2", "--K", "2", "--iterations", "16");
const wide = show("wide", "n = 3\noptima = [0.2, 0.5, 0.9]\nalpha = 1", "--iterations", "5");
const deep = show("deep", "n = 1\noptima = [0.21, 0.21]\nalpha = 1", "--hmax", "40", "--iterations", "40", "--delta", "3^-h / (h + 1)");

/** @param {Page} page */
async function chosen(page) {
  return Number((await page.inputValue("[name=cell]")) || NaN);
}

test("each iteration shows its expanded, near-optimal and optimal cells, for either objective", async () => {
  for (const { file, cells, iterations } of [wavy, square]) {
    await visit(file, async (page) => {
      const count = (/** @type {string} */ selector) => page.locator(selector).count();
      for (const { t, depth, expanded } of iterations) {
        const j = t % 2;
        await page.fill("[name=t]", String(t - 1));
        await page.selectOption("select", String(j));
        const present = cells.filter(({ created }) => created <= t);
        const near = present.filter((cell) => cell.near_optimal[j]);
        assert.equal(await count("[data-figure=tree] .solid.blue"), expanded);
        assert.equal(await count("[data-figure=tree] .near"), near.length);
        assert.equal(await count("[data-figure=tree] .diamond"), present.filter((cell) => cell.optimal[j]).length);
        assert.equal(await count("[data-figure=partition] .near"), near.filter((cell) => cell.depth === depth).length);
        await assertTidy(page, "[data-figure] > svg");
      }
    });
  }
});

test("a chosen cell shows its rank, those that beat it, and when it is due and expanded", () =>
  visit(square.file, async (page) => {
    await page.fill("[name=t]", "15");
    for (const { id, rank, due, expanded } of square.cells) {
      await page.fill("[name=cell]", String(id));
      const text = await page.innerText(".about");
      for (const words of [`Rank ${rank}.`, due ? `Due by iteration ${due}` : "Not known to be due", expanded ? `Expanded in iteration ${expanded}.` : "Still a leaf"]) {
        assert(text.includes(words), `${words} is not in ${text}`);
      }
      assert.equal(await page.locator("[data-figure=objectives] .ring.dotted").count(), Math.min(rank, 12));
    }
  }));

test("on a phone, a tap chooses the cell under it, whose card is in view and outlives a reload", () =>
  visit(square.file, async (page) => {
    await page.$eval(".stage", (stage) => stage.scrollIntoView());
    for (let t = 1; t < 5; t++) await tap(page, '[data-move="1"]');
    const frame = await page.locator("[data-figure=partition] rect.line").boundingBox();
    const leaves = square.cells.filter(({ depth }) => depth === 2);
    assert(frame && leaves.length === 4);
    for (const { id, sides } of leaves) {
      const [x, y] = sides.map(([lo, hi]) => 0.3 * Number(lo) + 0.7 * Number(hi));
      await page.touchscreen.tap(frame.x + x * frame.width, frame.y + (1 - y) * frame.height);
      assert.equal(await chosen(page), id);
      await middleOf(page, ".card");
    }
    await tap(page, "[data-figure=tree] .diamond");
    assert.equal(await chosen(page), 0);
    await page.reload();
    assert.deepEqual([await chosen(page), await page.innerText("[data-show=t]")], [0, "5"]);
  }, PHONE));

test("the page leads to the cell at which δ fails", () =>
  visit(deep.file, async (page) => {
    assert.match(await page.innerText(".alert"), /breaks assumption A2 at cell \d+: at depth 2/);
    await tap(page, ".alert button");
    assert.equal(await chosen(page), deep.refutation.cell);
    assert.match(await page.innerText(".about"), /^Depth 2,.*It holds a minimiser/s);
    assert.equal(await page.locator("[data-figure=tree] .ring").count(), 1);
  }, PHONE));

test("a zoom keeps its ticks short, down to where doubles end", () =>
  visit(deep.file, async (page) => {
    await page.check("[name=zoom]");
    for (const t of [3, 6, 10, 20, 30, 40]) {
      await page.fill("[name=t]", String(t - 1));
      assert.doesNotMatch(await page.innerHTML(".pictures"), /NaN|undefined|Infinity/);
      await assertTidy(page, "[data-figure] > svg");
    }
  }));

test("a picture that cannot be drawn is left out, with the reason", () =>
  visit(wide.file, async (page) => {
    assert.deepEqual(await page.locator("figure h3").allInnerTexts(), ["Tree", "Losses and ε"]);
    assert.match(await page.innerText(".caveats"), /3 variables.*3 objectives/s);
    await assertThemes(page);
  }));

test("nothing overlaps or is cut off, on any screen", async () => {
  for (const { file } of [wavy, square, wide]) {
    await visit(file, async (page) => {
      await page.press("[name=t]", "End");
      await page.fill("[name=cell]", "7");
      for (const viewport of SCREENS) {
        await page.setViewportSize(viewport);
        await page.evaluate(() => new Promise(requestAnimationFrame));
        await assertTidy(page, "[data-figure] > svg");
      }
    });
  }
});
