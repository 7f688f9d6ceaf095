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

/**
 * @param {{ loss: [number, string][] }} run
 * @param {number} t
 */
function lossAt({ loss }, t) {
  return loss.filter(([since]) => since <= t).map(([, value]) => value).at(-1) ?? null;
}

test("the page holds the command's JSON", () =>
  visit(FILE, async (page) => {
    const data = JSON.parse((await page.textContent("#data")) ?? "");
    assert.deepEqual({ ...lesson, ...data }, lesson);
    assert.equal(Object.keys(data).length, 12);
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
      assert.deepEqual(turn.V, turn.Q);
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

test("step 3 counts the waits of the optimal leaf", () =>
  visit(FILE, (page) => {
    const { iterations, depths, run } = lesson.waiting;
    const fates = "expanded waits elsewhere waits elsewhere elsewhere expanded waits elsewhere elsewhere elsewhere expanded expanded".split(" ");
    const waits = [0, 1, 1, 2, 2, 2, 2, 1, 1, 1, 1, 1, 0];
    return walk(page, "waiting", "t", fates, async (fate, index) => {
      const [{ t, depth }, leaf] = [iterations[index], run.leaf[index]];
      const { centres, optimal, better: places } = depths[leaf];
      const [x, better] = depths[depth].centres[run.expanded[index] ?? 0];
      const values = { t, depth, leaf, x, better, value: centres[optimal][1], rank: places.length, waited: waits[index] };
      await assertShows(page, "waiting", values, t >= 12 ? [fate, "early"] : [fate]);
      assert.equal(await page.locator("#waiting [data-figure=graph] .solid.red").count(), places.length);
      assert.equal(await page.locator("#waiting [data-figure=schedule] .cross").count(), fates.slice(0, t).filter((past) => past === "waits").length);
    });
  }));

test("step 4 moves the walker, and the bound with it", () =>
  visit(FILE, (page) => {
    const { iterations, run, walk: walker } = lesson.waiting;
    let waited = 0;
    return walk(page, "walk", "t", iterations, async ({ t, depth }) => {
      const [from, promised] = walker.depth.slice(t - 1);
      const fate = depth !== from ? "elsewhere" : waited < walker.ranks[from] ? "waits" : "expanded";
      if (fate === "waits") waited++;
      const values = { t, depth, from, promised, waited, rank: walker.ranks[from], ranks: "0, 2, 2, 1, 0", leaf: run.leaf[t] };
      await assertShows(page, "walk", { ...values, bound: walker.bound[promised][1], loss: lossAt(run, t) }, [fate]);
      if (fate === "expanded") waited = 0;
    });
  }));

test("step 5 follows α, β and the depth", () =>
  visit(FILE, (page) =>
    walk(page, "near-optimal", "alpha", lesson.near_optimal.shapes, ({ alpha, choices, centres }) =>
      walk(page, "near-optimal", "beta", choices, ({ beta, d, C, fit, depths }) =>
        walk(page, "near-optimal", "depth", centres, async ({ length: cells }, depth) => {
          const { delta, count } = depths[depth];
          const { counted_to } = lesson.near_optimal;
          const cases = Number(beta) > Number(alpha) ? [fit] : [fit, "admissible"];
          await assertShows(page, "near-optimal", { alpha, beta, d, C, depth, delta, count, cells, counted_to }, cases);
          assert.equal(await page.locator("#near-optimal [data-figure=graph] .solid").count(), count);
        })))));

test("step 6 lowers centres by keyboard and by pointer, until the loss meets the bound", () =>
  visit(FILE, async (page) => {
    const { dips, games } = lesson.adversary;
    const check = async (/** @type {number} */ lowered) => {
      const game = games[2 ** lowered - 1];
      // The fifth dip is found too late, unless the sixth is there too.
      const waited = lowered === 5 ? 4 : lowered;
      const values = { ranks: "0, 1, 2, 3", target: 3, promised: 27, bound: "0.01852", loss: lossAt(game, 26), reached: game.leaf.indexOf(4) };
      await assertShows(page, "adversary", { ...values, lowered, waited }, [lowered === dips.length ? "met" : "ahead"]);
      assert.equal(await page.locator("#adversary [data-figure=schedule] .cross").count(), waited);
      await assertTidy(page, "#adversary [data-figure] > svg");
    };
    await check(0);
    for (const [index, { name }] of dips.entries()) {
      await page.getByLabel(name, { exact: true }).press("Space");
      await check(index + 1);
    }
    await page.locator("#adversary .handle").last().click();
    await check(dips.length - 1);
  }));

test("step 7 moves the run and the bound with p", () =>
  visit(FILE, (page) =>
    walk(page, "trade-off", "p", lesson.trade_off.choices, ({ p, hmax, sweeps, depth, final_loss, final_bound }) =>
      assertShows(page, "trade-off", { p, hmax, sweeps, depth, final_loss, final_bound, iterations: lesson.trade_off.iterations }))));

test("step 8 follows the optima and the iteration", () =>
  visit(FILE, (page) =>
    walk(page, "conflict", "separation", lesson.conflict.choices, ({ separation, psi, moments }, index) =>
      walk(page, "conflict", "t", moments, ({ t, nondominated, epsilon, proved }) =>
        assertShows(page, "conflict", { separation, psi, t, nondominated, epsilon, proved }, [index ? "conflict" : "agree"])))));

test("step 9 follows x and the depth", () =>
  visit(FILE, (page) =>
    walk(page, "rivals", "x", lesson.rivals.targets, ({ x }) =>
      walk(page, "rivals", "depth", lesson.rivals.depths, async ({ centres, omega }, depth) => {
        const unbeaten = [1, 3, 7, 17][depth];
        await assertShows(page, "rivals", { x, depth, omega, unbeaten, rank: 0, cells: centres.length });
        assert.equal(await page.locator("#rivals [data-figure=space] .solid.blue").count(), unbeaten);
      }))));

test("step 10 follows p", () =>
  visit(FILE, (page) => {
    const { powers, powers_in_the_square, floor } = lesson.rivals;
    const last = floor.length - 1;
    return walk(page, "budget", "p", powers, ({ p, hmax, depth, epsilon }, index) => {
      const square = powers_in_the_square[index];
      const values = { p, hmax, depth, promise: epsilon[last], budget: "100,000,000", floor: floor[last] };
      return assertShows(page, "budget", { ...values, square_hmax: square.hmax, square_depth: square.depth, square_promise: square.epsilon[last] });
    });
  }));

test("step 11 uses up a near-optimal cell in each sweep", () =>
  visit(FILE, (page) => {
    const { sweeps, used } = lesson.counting;
    return walk(page, "counting", "sweep", sweeps, async ({ leaf_depth, left, charged }, index) => {
      const { value, delta, optimal } = used[charged];
      const values = { sweep: index + 1, leaf_depth, left, value, delta, total: 10, target: 3, reached: 13, walked: 22, claimed: 91 };
      await assertShows(page, "counting", values, [optimal ? "advances" : "blocked"]);
      assert.equal(await page.locator("#counting [data-figure=rows] .solid").count(), left);
    });
  }));

test("step 12 marks where Theorem 1 claims more than the walk", () =>
  visit(FILE, (page) =>
    walk(page, "comparison", "p", lesson.comparison.choices, async ({ p, stated, walk: walked }, index) => {
      const count = stated.filter((depth, t) => depth > walked[t]).length;
      const first = stated.findIndex((depth, t) => depth > walked[t]) + 1;
      await assertShows(page, "comparison", { p, count, first, iterations: 100 }, [index < 3 ? "unsafe" : "safe"]);
      assert.equal(await page.locator("#comparison [data-figure] .shade").count(), count);
    })));

test("step 13 opens on the counterexample, and shows the repair when asked", () =>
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
    for (const step of ["search", "waiting", "walk", "counterexample"]) {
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
    assert.equal(await page.locator("#exercises details:not([open])").count(), await page.locator("#exercises li").count());
    for (const { name, command } of lesson.exercises) {
      assert.equal(await page.innerText(`#exercise-${name} pre`), command);
      const quoted = page.locator(`#exercise-${name} samp`).first();
      assert(!(await quoted.isVisible()));
      await page.press(`#exercise-${name} summary`, "Enter");
      assert(await quoted.isVisible());
    }
  }));

test("keys and links go from step to step", () =>
  visit(FILE, async (page) => {
    for (const [key, step] of [["6", "adversary"], ["9", "rivals"], ["n", "budget"], ["p", "rivals"], ["1", "search"]]) {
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
