import assert from "node:assert/strict";
import { test } from "node:test";
import { SCREENS, assertThemes, assertTidy, mosoo, visit } from "./common.js";

/** @typedef {import("./common.js").Page} Page */

/** @type {import("../../assets/lesson/data.js").Lesson} */
const lesson = mosoo("lesson");
const FILE = "figures/lesson/lesson.html";

/**
 * Fails unless the step shows these values, and of its alternative sentences just these.
 * @param {Page} page
 * @param {string} step
 * @param {Record<string, string | number | null>} values
 * @param {string[]} cases
 */
async function assertShows(page, step, values, cases = []) {
  const found = await page.$eval(`#${step}`, (section) => {
    const visible = (/** @type {string} */ selector) => [...section.querySelectorAll(selector)].filter((part) => part.checkVisibility());
    return {
      slots: visible("[data-show]").map((slot) => [slot.getAttribute("data-show"), slot.textContent?.replace(" × 10−", "e-")]),
      cases: visible("[data-when]").map((part) => part.getAttribute("data-when")),
    };
  });
  assert(found.slots.length > 0);
  assert.deepEqual(found.slots, found.slots.map(([name]) => [name, String(values[name ?? ""])]));
  assert.deepEqual(new Set(found.cases), new Set(cases));
}

/**
 * Walks a slider from end to end with the keyboard. Each move must change the pictures.
 * @template T
 * @param {Page} page
 * @param {string} step
 * @param {string} name
 * @param {T[]} list
 * @param {(member: T, index: number) => Promise<void>} check
 */
async function walk(page, step, name, list, check) {
  const slider = page.locator(`#${step} [name=${name}]`);
  assert.equal(await slider.getAttribute("max"), String(list.length - 1));
  let before = "";
  for (const [index, member] of list.entries()) {
    await slider.press(index ? "ArrowRight" : "Home");
    const pictures = await page.innerHTML(`#${step} .pictures`);
    assert(pictures !== before && !/NaN|undefined|Infinity/.test(pictures), `${step}: ${name} at ${index}`);
    await assertTidy(page, `#${step} [data-figure] > svg`);
    await check(member, index);
    before = pictures;
  }
}

test("the page holds the command's JSON", () =>
  visit(FILE, async (page) => {
    const data = JSON.parse((await page.textContent("#data")) ?? "");
    assert.deepEqual({ ...lesson, ...data }, lesson);
    assert.equal(Object.keys(data).length, 9);
  }));

test("step 1 shows P, V and Q, and the reason for each leaf", () =>
  visit(FILE, (page) =>
    walk(page, "search", "t", lesson.search.iterations, async (turn) => {
      const set = (/** @type {number[]} */ all) =>
        all.length > 9 ? `{${all.slice(0, 3).join(", ")}, …} (${all.length})` : `{${all.join(", ")}}`;
      const sets = { P: set(turn.P.map(({ point }) => point)), V: set(turn.V), Q: set(turn.Q) };
      await assertShows(page, "search", { ...turn, ...sets }, turn.P.length ? [] : ["idle"]);
      const rows = await page.$$eval("#search tbody tr", (all) => all.map((row) => [...row.children].map((cell) => cell.textContent)));
      assert.deepEqual(rows.map((row) => row.slice(0, 3)), turn.P.map(({ point }) => [String(point), ...lesson.search.points[point - 1].f]));
      turn.P.forEach(({ rival }, index) => assert.match(rows[index][3] ?? "", RegExp(rival ? `^✗ dominated by ${rival.point}\\b` : "^✓")));
      assert.equal(await page.locator("#search [data-figure=tree] .solid.blue").count(), turn.Q.length);
      assert.equal(await page.locator("#search [data-figure=tree] .square").count(), turn.V.length - turn.Q.length);
    })));

test("step 1 links its pictures, by pointer and by keyboard, and zooms", () =>
  visit(FILE, async (page) => {
    await page.fill("#search [name=t]", "1");
    await page.hover("#search [data-figure=tree] .solid.blue");
    assert.match(await page.innerText("#search .about"), /^Point 1 at \(0, 0\), depth 1: ✓/);
    assert.equal(await page.locator("#search .ring").count(), 3);
    await page.mouse.move(0, 0);
    await page.press("#search tbody tr", "ArrowDown");
    assert.match(await page.innerText("#search .about"), /^Point 2 .* dominated by 1/);
    assert.equal(await page.locator("#search .ring.dotted").count(), 3);
    await page.fill("#search [name=t]", "5");
    const whole = await page.textContent("#search [data-figure=partition]");
    await page.press("#search [name=zoom]", "Space");
    assert.notEqual(await page.textContent("#search [data-figure=partition]"), whole);
  }));

test("step 2 follows β and the depth", () =>
  visit(FILE, (page) =>
    walk(page, "smoothness", "beta", lesson.smoothness.choices, ({ beta, depths, verdict, first_violation: first }) =>
      walk(page, "smoothness", "depth", depths, async ({ delta, variation, escapes, cells }, depth) => {
        const values = { beta, depth, delta, variation, escapes, first, cells: cells.length, iterations: lesson.smoothness.iterations };
        await assertShows(page, "smoothness", values, [verdict, escapes ? "escapes" : "covered"]);
        assert.equal(await page.locator("#smoothness [data-figure] .cross").count(), escapes);
      }))));

test("step 3 follows α, β and the depth", () =>
  visit(FILE, (page) =>
    walk(page, "near-optimal", "alpha", lesson.near_optimal.shapes, ({ alpha, choices, centres }) =>
      walk(page, "near-optimal", "beta", choices, ({ beta, d, C, fit, depths }) =>
        walk(page, "near-optimal", "depth", centres, async ({ length: cells }, depth) => {
          const { delta, count } = depths[depth];
          const { counted_to } = lesson.near_optimal;
          const cases = Number(beta) > Number(alpha) ? [fit] : [fit, "admissible"];
          await assertShows(page, "near-optimal", { alpha, beta, d, C, depth, delta, count, cells, counted_to }, cases);
          assert.equal(await page.locator("#near-optimal [data-figure=level] .solid").count(), count);
        })))));

test("step 4 spends a token for each node that a sweep uses up", () =>
  visit(FILE, (page) => {
    const { sweeps, used, promise, target, total, tau, reached } = lesson.counting;
    return walk(page, "counting", "sweep", sweeps, async (sweep, index) => {
      const node = used[sweep.charged ?? -1];
      const spent = node && { depth: node.depth, value: node.value, delta: node.delta };
      const values = { ...sweep, ...spent, ...promise, target, total, tau, reached, sweep: index + 1 };
      const cases = [node ? (node.optimal ? "advances" : "blocked") : "short", index + 1 < sweeps.length ? "going" : "done"];
      await assertShows(page, "counting", { ...values, promised: promise.t, W: promise.longest_sweep }, cases);
      assert.equal(await page.locator("#counting [data-figure=stock] .hollow").count(), sweep.left);
    });
  }));

test("step 5 moves the run and the bound with p", () =>
  visit(FILE, (page) =>
    walk(page, "trade-off", "p", lesson.trade_off.choices, ({ p, hmax, sweeps, depth, final_loss, final_bound }) =>
      assertShows(page, "trade-off", { p, hmax, sweeps, depth, final_loss, final_bound, iterations: lesson.trade_off.iterations }))));

test("step 6 follows the optima and the iteration", () =>
  visit(FILE, (page) =>
    walk(page, "conflict", "separation", lesson.conflict.choices, ({ separation, psi, moments }, index) =>
      walk(page, "conflict", "t", moments, ({ t, nondominated, epsilon, proved, coverage }) =>
        assertShows(page, "conflict", { separation, psi, t, nondominated, epsilon, proved, coverage }, [index ? "conflict" : "agree"])))));

test("step 7 follows x, the depth and p", () =>
  visit(FILE, async (page) => {
    const { targets, depths, powers, floor } = lesson.rivals;
    const check = (/** @type {number[]} */ [place, depth, power]) => {
      const [{ p, hmax, epsilon, depth: promised_depth }, { centres, most }] = [powers[power], depths[depth]];
      const rivals = { x: targets[place].x, depth, count: targets[place].depths[depth].rivals.length, cells: centres.length, most };
      const last = floor.length - 1;
      return assertShows(page, "rivals", { ...rivals, p, hmax, promised_depth, budget: "1 × 108", promise: epsilon[last], floor: floor[last] });
    };
    await walk(page, "rivals", "x", targets, (target, place) =>
      walk(page, "rivals", "depth", target.depths, async ({ rivals }, depth) => {
        await check([place, depth, 1]);
        assert.equal(await page.locator("#rivals [data-figure=space] .solid").count(), rivals.length);
      }));
    await walk(page, "rivals", "p", powers, (_, power) => check([targets.length - 1, depths.length - 1, power]));
  }));

test("step 8 opens on the counterexample, and shows the repair when asked", () =>
  visit(FILE, async (page) => {
    const values = { t: 625, first: 625, last: 628, depth: 1, hmax: 5, loss: "1/486", stated: "1/1458", stated_depth: 6 };
    await assertShows(page, "counterexample", values, ["fails"]);
    const repaired = page.locator("#counterexample [data-figure] .dashdot");
    assert.equal(await repaired.count(), 0);
    await page.press("#counterexample [name=repair]", "Space");
    assert.equal(await repaired.count(), 1);
    await walk(page, "counterexample", "t", lesson.counterexample.rows, ({ t, depth, hmax, loss_exact: loss, stated, proved }) => {
      const bounds = { stated: stated.exact, stated_depth: stated.depth, proved: proved.exact, proved_depth: proved.depth };
      return assertShows(page, "counterexample", { t, depth, hmax, loss, first: 625, last: 628, ...bounds }, [stated.holds ? "holds" : "fails", "repaired", "safe"]);
    });
  }));

test("Back, Next and Play move each story, and Play stops at its end", () =>
  visit(FILE, async (page) => {
    await page.clock.install({ time: 0 });
    await page.clock.pauseAt(60_000);
    for (const step of ["search", "counting", "counterexample"]) {
      const slider = page.locator(`#${step} [type=range]`);
      const press = async (/** @type {string} */ name) => {
        await page.locator(`#${step}`).getByRole("button", { name }).press("Enter");
        return slider.inputValue();
      };
      await slider.fill("2");
      assert.deepEqual([await press("Next"), await press("Back"), await press("Play")], ["3", "2", "3"]);
      await page.clock.runFor(1500);
      assert.equal(await press("Pause"), "4");
      await page.clock.runFor(5000);
      assert.equal(await press("Play"), "5");
      await page.clock.runFor(100_000);
      assert.equal(await slider.inputValue(), await slider.getAttribute("max"));
      assert.equal(await press("Play"), "0");
      await press("Pause");
    }
  }));

test("solutions are folded until they are asked for", () =>
  visit(FILE, async (page) => {
    for (const { name, command, answers } of lesson.exercises) {
      assert.equal(await page.innerText(`#exercise-${name} pre`), command);
      const slots = page.locator(`#exercise-${name} [data-answer]`);
      assert(!(await slots.first().isVisible()));
      await page.press(`#exercise-${name} summary`, "Enter");
      assert(await slots.first().isVisible());
      for (const slot of await slots.all()) {
        assert.equal(await slot.innerText(), String(answers[(await slot.getAttribute("data-answer")) ?? ""]));
      }
    }
  }));

test("keys and links go from step to step", () =>
  visit(FILE, async (page) => {
    for (const [key, step] of [["4", "counting"], ["n", "trade-off"], ["p", "counting"], ["1", "search"]]) {
      await page.keyboard.press(key);
      await page.waitForSelector(`nav [aria-current][href="#${step}"]`);
      assert.equal(await page.locator(`#${step} input:focus`).count(), 1);
    }
    await page.press('nav [href="#conflict"]', "Enter");
    await page.waitForSelector('nav [aria-current][href="#conflict"]');
  }));

test("the theme follows the system and the button", () => visit(FILE, assertThemes));

for (const viewport of SCREENS) {
  test(`nothing overlaps or is cut off at ${viewport.width} × ${viewport.height}`, () =>
    visit(FILE, async (page) => {
      await page.setViewportSize(viewport);
      await page.evaluate(() => new Promise(requestAnimationFrame));
      for (const key of ["Home", "End"]) {
        for (const slider of await page.locator("[type=range]").all()) await slider.press(key);
        await assertTidy(page, "[data-figure] > svg");
        const steps = await page.$$eval(".step", (all) => all.map((step) => step.getBoundingClientRect().height));
        if (viewport.width >= 1280) assert(Math.max(...steps) <= viewport.height, `a slide is taller than the screen: ${steps}`);
      }
    }));
}
