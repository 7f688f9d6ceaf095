import assert from "node:assert/strict";
import { test } from "node:test";
import { SCREENS, assertThemes, assertTidy, mosoo, visit } from "./common.js";
import { PHONE, middleOf, tap } from "./touch.js";

/** @typedef {import("./common.js").Page} Page */

/**
 * Step 1 as the command's JSON has it.
 * @typedef {{ node: number, point: number, rival: { point: number } | null }} Leaf
 * @typedef {{ t: number, sweep: number, depth: number, hmax: number, evaluations: number, P: Leaf[], V: number[], Q: number[] }} Turn
 */
/** @type {import("../../assets/lesson/data.js").Lesson & { search: { points: { f: string[] }[], iterations: Turn[] } }} */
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

/**
 * Fails unless the step starts just below the bar, and the bar and the address name it.
 * @param {Page} page
 * @param {string} step
 */
async function assertAtTheTop(page, step) {
  await page.waitForSelector(`nav [aria-current][href="#${step}"]`, { timeout: 5000 });
  const [bar, section] = [await page.locator("nav").boundingBox(), await page.locator(`#${step}`).boundingBox()];
  assert(bar && section && Math.abs(section.y - bar.height) < 2, `${step} is at ${section?.y}`);
  assert.equal(new URL(page.url()).hash, `#${step}`);
}

test("the page holds the command's JSON", () =>
  visit(FILE, async (page) => {
    const data = JSON.parse((await page.textContent("#data")) ?? "");
    assert.deepEqual({ ...lesson, ...data, search: lesson.search }, lesson);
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
    await page.click("#search [data-figure=tree] .solid.blue");
    assert.match(await page.innerText("#search .about"), /^Depth 1, .* point 1, at \(0, 0\).*Rank 0.*Expanded in iteration 2/s);
    assert.equal(await page.locator("#search [data-figure] .ring").count(), 3);
    await page.press("#search tbody tr", "ArrowDown");
    assert.match(await page.innerText("#search .about"), /point 2, .*Rank 1\. It is beaten by cell 2 \(point 1\).*Due by iteration 13.*at t = 2\./s);
    assert.equal(await page.locator("#search [data-figure] .ring.dotted").count(), 3);
    await page.getByRole("button", { name: "Clear" }).click();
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
        const isWithin = await page.$eval("#smoothness [data-figure=run] path.dashed", (bound) =>
          bound instanceof SVGGraphicsElement && bound.getBBox().y + bound.getBBox().height < Number(bound.parentElement?.getAttribute("height")));
        assert(isWithin, `the bound for β = ${beta} leaves the frame`);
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
    assert.doesNotMatch(await page.innerText("#adversary"), /all six|only with others/);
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
      await assertShows(page, "comparison", { p, count, first, iterations: 100 }, index < 3 ? ["unsafe", p] : ["safe"]);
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
    const columns = () => page.$$eval("#exercises li", (all) => all.map((item) => item.getBoundingClientRect().x));
    const before = await columns();
    assert.equal(new Set(before).size, 2);
    for (const summary of await page.locator("#exercises summary").all()) {
      await summary.click();
      assert.deepEqual(await columns(), before);
      await summary.click();
    }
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
    const keys = [["6", "adversary"], ["9", "rivals"], ["n", "budget"], ["N", "counting"], ["P", "budget"], ["p", "rivals"], ["1", "search"]];
    for (const [key, step] of keys) {
      await page.keyboard.press(key);
      await page.waitForSelector(`nav [aria-current][href="#${step}"]`);
      assert.equal(await page.locator(`#${step} :focus`).count(), 1);
      assert.equal(new URL(page.url()).hash, `#${step}`);
    }
    await page.press('nav [href="#conflict"]', "Enter");
    await page.waitForSelector('nav [aria-current][href="#conflict"]');
    await page.goBack();
    await page.waitForSelector('nav [aria-current][href="#search"]');
  }));

test("the bar stands still under the mouse, and from step to step", () =>
  visit(FILE, async (page) => {
    const places = () => page.$$eval("nav a, nav button", (all) => all.map((part) => part.getBoundingClientRect().x));
    const before = await places();
    for (const link of await page.locator("nav a").all()) {
      await link.hover();
      assert.deepEqual(await places(), before);
      await link.click();
      await page.waitForSelector(`nav [aria-current][href="${await link.getAttribute("href")}"]`);
      assert.deepEqual(await places(), before);
    }
  }));

test("on a phone, a tap on a number or on the buttons beside them opens that step", () =>
  visit(FILE, async (page) => {
    const steps = await page.$$eval("main > section", (all) => all.map(({ id }) => id));
    assert.equal(steps.length, 14);
    const places = await Promise.all(steps.map((step) => middleOf(page, `nav [href="#${step}"]`)));
    for (const index of [...steps.keys()].map((turn) => (5 * turn) % steps.length)) {
      await page.touchscreen.tap(...places[index]);
      await assertAtTheTop(page, steps[index]);
    }
    await page.touchscreen.tap(...places[0]);
    const [previous, next] = [await middleOf(page, "#previous"), await middleOf(page, "#next")];
    for (const step of steps.slice(1)) {
      await page.touchscreen.tap(...next);
      await assertAtTheTop(page, step);
    }
    await page.touchscreen.tap(...previous);
    await assertAtTheTop(page, steps[12]);
  }, PHONE));

test("on a phone, a reload keeps the place, the theme and the controls", () =>
  visit(FILE, async (page) => {
    const reload = async (/** @type {string} */ step) => {
      await page.reload();
      await page.waitForSelector(`nav [aria-current][href="#${step}"]`);
    };
    for (const step of ["waiting", "rivals", "counterexample", "adversary"]) {
      await tap(page, `nav [href="#${step}"]`);
      await assertAtTheTop(page, step);
      await reload(step);
      await assertAtTheTop(page, step);
    }
    await tap(page, "#theme");
    await page.fill("#counterexample [name=t]", "3");
    await page.$eval("#adversary .stage", (stage) => stage.scrollIntoView());
    await tap(page, "#adversary fieldset:last-child input");
    const state = () => page.evaluate(async () => {
      await new Promise(requestAnimationFrame);
      const readings = [...document.querySelectorAll(".reading")].map((reading) => reading.textContent);
      const top = Math.round(document.querySelector("#adversary")?.getBoundingClientRect().top ?? NaN);
      return { readings, top, paper: getComputedStyle(document.body).backgroundColor };
    });
    const before = await state();
    assert(before.top < -200 && before.paper !== "rgb(255, 255, 255)" && before.readings.some((text) => text?.includes("Dips: 1.")));
    await reload("adversary");
    assert.deepEqual(await state(), before);
    assert.equal(await page.inputValue("#counterexample [name=t]"), "3");
  }, PHONE));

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
