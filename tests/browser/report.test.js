import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { SCREENS, assertThemes, assertTidy, folder, mosoo, visit } from "./common.js";

/** @typedef {import("./common.js").Page} Page */

const summary = mosoo("validate", "paper");
const MODELS = ["published", "printed", "stated", "proved", "coverage", "front", "sharp"];
const VALIDATION = "figures/paper/report.html";
const choices = ["--instance", "b,g", "--hmax", "t^0.3", "--hmax", "sqrt(t)", "--delta", "rho^alpha", "--delta", "rho^3;rho^2"];
const contest = mosoo("compare", ...choices, "--out", "contest");
const COMPARISON = "contest/report.html";

/**
 * The text of each cell, row by row.
 * @param {import("playwright-core").Locator} table
 */
function cells(table) {
  return table.locator("tbody tr").evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent?.trim() ?? "")));
}

/**
 * Switches every model or choice on.
 * @param {Page} page
 */
async function showEveryCurve(page) {
  await page.locator("#groups summary").click();
  for (const box of await page.getByRole("checkbox").all()) await box.check();
}

/**
 * Fails unless a panel's values are the best in the CSV file up to the place that it names, and gives that place.
 * @param {import("playwright-core").Locator} panel
 * @param {string} instance
 * @param {string} measure
 */
async function assertMatchesTrace(panel, instance, measure) {
  const [header, ...rows] = readFileSync(join(folder, `figures/paper/${instance}.csv`), "utf8").trim().split("\n").map((line) => line.split(","));
  const [axis, place] = ((await panel.locator("thead").textContent()) ?? "").split(" = ");
  const earlier = rows.filter((row) => Number(row[header.indexOf(axis === "evaluations" ? axis : "t")]) <= Number(place));
  const best = (/** @type {string} */ column) => earlier.map((row) => row[header.indexOf(column)]).reduce((a, b) => (Number(b) < Number(a) ? b : a));
  const columns = [measure, ...MODELS.map((model) => `${model}_${measure}`)];
  assert.deepEqual((await cells(panel)).slice(0, columns.length).map(([, value]) => value), columns.map(best));
  return Number(place);
}

test("the table of findings is that of the JSON", () =>
  visit(VALIDATION, async (page) => {
    const rows = await cells(page.getByRole("region", { name: "Verdicts" }));
    for (const [place, instance] of summary.instances.entries()) {
      const column = rows.map((row) => row[place + 2]);
      for (const [index, { verdict, first_violation: t }] of instance.claims.entries()) {
        assert.match(column[index], verdict === "holds" ? /^✓/ : RegExp(`^✗ t = ${t}(×|1 short)`));
      }
      const [iterations, evaluations, psi, epsilon] = column.slice(instance.claims.length);
      assert.deepEqual([iterations, evaluations, epsilon], [instance.iterations, instance.evaluations, instance.epsilon].map(String));
      assert([instance.psi.lo, instance.psi.hi].includes(psi));
    }
  }));

test("each violation has its loss, value and bound, and a link to its ring", () =>
  visit(VALIDATION, async (page) => {
    const found = summary.instances[0].claims.flatMap((/** @type {unknown} */ _, /** @type {number} */ index) =>
      summary.instances.map((/** @type {any} */ { name, claims }) => ({ name, ...claims[index] })),
    );
    const violated = found.filter((/** @type {any} */ claim) => claim.violation);
    const rows = await cells(page.locator("#violations"));
    assert(rows.length > 20 && rows.length === violated.length);
    for (const [index, { name, model, violation }] of violated.entries()) {
      const [, instance, t, measure, value, bound] = rows[index];
      assert.deepEqual([instance, t], [name, `${violation.t}`]);
      if (!model) continue;
      assert.equal(measure, violation.objective ? `loss ${violation.objective}` : "ε");
      assert(Math.abs(Number(value) / violation.value - 1) < 1e-3 && Math.abs(Number(bound) / violation.bound - 1) < 1e-3);
      await page.locator("#violations tbody tr").nth(index).getByRole("link").click();
      const panel = page.locator("#panels figure:focus-within", { hasText: `iteration t = ${t}` }).filter({ hasText: `${name}: n` });
      const ring = await panel.locator(".ring").boundingBox();
      assert(ring && ring.y > 0 && ring.y < 720);
      assert.equal(await page.inputValue("#measure"), measure);
      assert.equal((await cells(panel))[0][1], violation.value);
    }
  }));

test("the report opens with the answer and the paper's figure, with its legend in sight", () =>
  visit(VALIDATION, async (page) => {
    assert.equal((await page.locator("h1 + #summary p").allInnerTexts()).join(" "), summary.summary.join(" ").replaceAll("`", ""));
    const boxes = await page.locator("#groups input").evaluateAll((all) => all.map((box) => box instanceof HTMLInputElement && box.checked));
    assert.deepEqual(boxes, MODELS.map((model) => model === "published"));
    assert.deepEqual([await page.inputValue("#measure"), await page.inputValue("#axis")], ["the losses and ε", "iteration t"]);
    assert.equal(await page.locator("#legend > span").count(), await page.locator("#panels figure").first().locator("[data-line]").count());
    for (const part of ["#legend", "#panels figure"]) {
      const box = await page.locator(part).first().boundingBox();
      assert(box && box.y + box.height < 720, part);
    }
    assert((await page.innerText("#ranks")).includes(`Ranks on f: ${summary.instances[5].ranks.join(", ")}.`));
  }));

test("on a phone each panel fills the width, under a legend that stays in sight", () =>
  visit(VALIDATION, async (page) => {
    const last = page.locator("#panels figure").last();
    await last.getByRole("slider").tap();
    const [panel, tick, legend] = await Promise.all([last, last.locator("text").first(), page.locator("#legend")].map((part) => part.boundingBox()));
    assert(panel && panel.width > 340 && tick && tick.height >= 13 && legend && legend.y >= 0 && legend.y + legend.height <= panel.y);
    assert(await last.locator(".values").isVisible());
  }, { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true }));

test("the audit is that of the audit command", () =>
  visit(VALIDATION, async (page) => {
    const { checks } = mosoo("audit", "paper", "--model", "stated");
    const audit = page.locator("#audit details").nth(MODELS.indexOf("stated"));
    assert.match(await audit.innerText(), /: breaks A1, A3, count/);
    await audit.locator("summary").press("Enter");
    const shown = (await cells(audit)).flatMap((row) => row.slice(1));
    assert.equal(shown.length, checks.length);
    for (const [index, { verdict, witness }] of checks.entries()) {
      assert(shown[index].includes(verdict), `${shown[index]} is not ${verdict}`);
      assert(!witness || (await audit.innerText()).includes(witness.text));
    }
  }));

test("a panel shows the trace's values, under the pointer and by keyboard, on either axis", () =>
  visit(VALIDATION, async (page) => {
    const panel = page.locator("#panels figure").nth(2);
    const plot = panel.getByRole("slider");
    await showEveryCurve(page);
    await page.selectOption("#measure", "ε");
    assert.equal(await assertMatchesTrace(panel, "c", "epsilon"), summary.instances[2].iterations);
    await plot.hover();
    const middle = await assertMatchesTrace(panel, "c", "epsilon");
    assert(middle > 5 && middle < 100);
    await page.mouse.move(0, 0);
    await page.selectOption("#measure", "loss 1");
    await plot.press("ArrowRight");
    assert((await assertMatchesTrace(panel, "c", "loss_1")) > middle);
    await plot.press("ArrowLeft");
    assert.equal(await assertMatchesTrace(panel, "c", "loss_1"), middle);
    await plot.press("Home");
    assert.equal(await assertMatchesTrace(panel, "c", "loss_1"), 1);
    await page.selectOption("#axis", "evaluations");
    assert.equal(await assertMatchesTrace(panel, "c", "loss_1"), summary.instances[2].evaluations);
    await plot.hover();
    assert((await assertMatchesTrace(panel, "c", "loss_1")) < 1000);
  }));

test("each model can be switched off and on", () =>
  visit(VALIDATION, async (page) => {
    await showEveryCurve(page);
    await page.selectOption("#measure", "ε");
    const counts = async () => [await page.locator("[data-line]").count(), await page.locator("#legend > span").count()];
    const [lines, keys] = await counts();
    for (const box of await page.getByRole("checkbox").all()) {
      await box.press("Space");
      const [fewerLines, fewerKeys] = await counts();
      assert(fewerLines === lines - 8 && fewerKeys < keys);
      await box.press("Space");
      assert.deepEqual(await counts(), [lines, keys]);
    }
  }));

test("no two curves share a colour and a dash", async () => {
  const limits = [2, 3, 4, 5, 6, 7, 8, 9].flatMap((tenths) => ["--hmax", `t^0.${tenths}`]);
  mosoo("compare", "--instance", "b", "--budget", "100", ...limits, "--out", "many");
  for (const file of [VALIDATION, "many/report.html"]) {
    await visit(file, async (page) => {
      await showEveryCurve(page);
      await page.selectOption("#axis", "evaluations");
      for (const measure of await page.locator("#measure option").allInnerTexts()) {
        await page.selectOption("#measure", measure);
        const lines = page.locator("#panels figure").first().locator("[data-line]");
        const looks = await lines.evaluateAll((all) => all.map((line) => getComputedStyle(line).stroke + getComputedStyle(line).strokeDasharray));
        assert(looks.length >= 8 && new Set(looks).size === looks.length, `${file}: ${measure}`);
      }
    });
  }
});

test("a comparison shows the JSON's ranks and values, and can hide a choice", () =>
  visit(COMPARISON, async (page) => {
    const rows = await cells(page.locator("#findings table", { hasText: "evals" }));
    assert.equal(rows.length, contest.rows.length);
    for (const { instance, choice, promise_rank, practice_rank, t, evaluations, epsilon, flaw } of contest.rows) {
      const row = rows.find((row) => row[0] === instance && row[1] === choice) ?? [];
      const expected = [`#${promise_rank}`, `#${practice_rank}`, `${t}`, `${evaluations}`, ...(flaw ? [flaw] : [])];
      assert.deepEqual([row[2], row[5], ...row.slice(9).filter(Boolean)], expected);
      const values = await cells(page.locator("#panels figure").nth(instance === "b" ? 0 : 1));
      assert.deepEqual(values.find(([name]) => name === choice), [choice, epsilon]);
    }
    await showEveryCurve(page);
    await page.getByRole("checkbox", { name: contest.choices[0].label }).press("Space");
    assert.equal(await page.locator("[data-line]").count(), 2 * (3 * 2 + 1));
    await page.locator("#violations a").first().click();
    await page.locator("#panels figure:focus-within .ring").waitFor();
  }));

for (const [file, original] of [[VALIDATION, summary], [COMPARISON, contest]]) {
  test(`the inputs in ${file} give it again`, () =>
    visit(file, async (page) => {
      for (const part of await page.locator("#inputs details").all()) {
        const path = join(folder, await part.locator("summary").innerText());
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, (await part.locator("pre").textContent()) ?? "");
      }
      const words = (await page.innerText("#command")).split(" ").map((word) => word.replaceAll("'", ""));
      assert.deepEqual(mosoo(...words.slice(1), "--out", "again"), original);
      assert(readFileSync(join(folder, "again/report.html")).equals(readFileSync(join(folder, file))));
    }));

  test(`${file} is tidy on every screen, in both themes`, () =>
    visit(file, async (page) => {
      await assertThemes(page);
      for (const part of await page.locator("summary").all()) await part.press("Enter");
      for (const viewport of SCREENS) {
        await page.setViewportSize(viewport);
        for (const measure of await page.locator("#measure option").allInnerTexts()) {
          await page.selectOption("#measure", measure);
          await assertTidy(page, "[data-figure] > svg");
        }
      }
    }));
}

test("a name that could be obeyed is refused, and free text stays text", async () => {
  const text = '</script><img src=x onerror="console.log(1)"><!-- {{data}} $x$ &amp;';
  const study = (/** @type {string} */ name) => {
    const instance = `[[instance]]\nname = '${name}'\nn = 1\noptima = [0.5, 1]\nalpha = 1`;
    writeFileSync(join(folder, "odd.toml"), `description = '${text}'\nbounds = ['<b>&.toml']\n${instance}`);
    return mosoo("validate", "odd.toml", "--budget", "100");
  };
  writeFileSync(join(folder, "<b>&.toml"), `description = '${text}'\nrule = 'proved'`);
  for (const name of ['<script>&"', "=1+1"]) assert.throws(() => study(name), /cannot be used as a file name/);
  study("a=1+1");
  await visit("figures/odd/report.html", async (page) => {
    assert((await page.innerText("#findings")).includes(text));
    assert.equal(await page.locator("img, main b").count(), 0);
    assert.doesNotMatch(await page.innerHTML("#panels"), /NaN|Infinity|undefined/);
  });
});

test("a run with no iteration still has a report", () => {
  mosoo("validate", "--budget", "1", "--out", "empty");
  return visit("empty/report.html", async (page) => {
    assert.match(await page.innerText("#findings"), /the run has no complete iteration/);
    assert.doesNotMatch(await page.innerHTML("#panels"), /NaN|Infinity|undefined/);
  });
});

test("the report of vary has its findings and its rows, and a phone can read each panel", () => {
  const { statements, rows } = mosoo("vary", "--instance", "b,g", "--budget", "100", "--over", "K=2..4", "--out", "vary");
  return visit("vary/report.html", async (page) => {
    assert((await page.innerText("h1 + p")).startsWith(statements[0].text));
    assert.equal((await cells(page.locator("#table"))).length, rows.length);
    const scales = await page.locator("#pictures img").evaluateAll((all) => all.map((image) => (image instanceof HTMLImageElement ? image.width / image.naturalWidth : 0)));
    assert(scales.length === 2 && scales.every((scale) => scale > 0.9));
    await assertThemes(page);
    await assertTidy(page, "#pictures");
  }, { viewport: { width: 390, height: 844 } });
});
