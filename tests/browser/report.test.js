import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { SCREENS, assertThemes, assertTidy, folder, mosoo, visit } from "./common.js";

/** @typedef {import("./common.js").Page} Page */

const summary = mosoo("validate", "paper");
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
 * Fails unless a panel's values are the best in the CSV file up to the t that it names, and gives that t.
 * @param {import("playwright-core").Locator} panel
 * @param {string} instance
 * @param {string} measure
 */
async function assertMatchesTrace(panel, instance, measure) {
  const [header, ...rows] = readFileSync(join(folder, `figures/paper/${instance}.csv`), "utf8").split("\n").map((line) => line.split(","));
  const t = Number((await panel.locator("caption").innerText()).split(" = ")[1]);
  const shown = (await cells(panel)).filter(([name]) => name !== "Ψ");
  const column = (/** @type {string} */ name) => header.indexOf(name === "measured" ? measure : `${name}_${measure}`);
  const best = (/** @type {string} */ name) => rows.slice(0, t).map((row) => row[column(name)]).reduce((a, b) => (Number(b) < Number(a) ? b : a));
  assert.equal(shown.length, 8);
  assert.deepEqual(shown, shown.map(([name]) => [name, best(name)]));
  return t;
}

test("the verdict table and the findings are those of the JSON", () =>
  visit(VALIDATION, async (page) => {
    const rows = await cells(page.locator("#verdicts"));
    for (const [place, instance] of summary.instances.entries()) {
      const column = rows.map((row) => row[place + 2]);
      for (const [index, { verdict, first_violation: t }] of instance.claims.entries()) {
        assert.match(column[index], verdict === "holds" ? /^✓/ : RegExp(`^✗ t = ${t}(×|1 short)`));
      }
      const [iterations, evaluations, psi, epsilon] = column.slice(instance.claims.length);
      assert.deepEqual([iterations, evaluations, epsilon], [instance.iterations, instance.evaluations, instance.epsilon].map(String));
      assert([instance.psi.lo, instance.psi.hi].includes(psi));
    }
    const { value, bound, objective } = summary.instances[2].claims[4].violation;
    const sentence = `violated on b, c, d, e, g and h; it holds on a and f. It first fails at t = 123 on c, where loss ${objective} is ${value} and its bound ${bound}.`;
    assert((await page.innerText("#findings")).includes(sentence));
  }));

test("the report opens with the answer and a picture, and has the JSON's ranks", () =>
  visit(VALIDATION, async (page) => {
    assert.equal(await page.innerText("h1 + p"), summary.summary.join(" ").replaceAll("`", ""));
    assert(await page.locator("#summary + figure img").evaluate((image) => image instanceof HTMLImageElement && image.naturalWidth > 500));
    assert((await page.innerText("#ranks")).includes(`Ranks on f: ${summary.instances[5].ranks.join(", ")}.`));
  }));

test("the audit is that of the audit command", () =>
  visit(VALIDATION, async (page) => {
    const { checks } = mosoo("audit", "paper", "--model", "stated");
    const audit = page.locator("#audit details", { hasText: "stated: breaks A1, A3, count" });
    await audit.locator("summary").press("Enter");
    const shown = (await cells(audit)).flatMap((row) => row.slice(1));
    assert.equal(shown.length, checks.length);
    for (const [index, { verdict, witness }] of checks.entries()) {
      assert(shown[index].includes(verdict), `${shown[index]} is not ${verdict}`);
      assert(!witness || (await audit.innerText()).includes(witness.text));
    }
  }));

test("a panel shows the trace's values, under the pointer and by keyboard", () =>
  visit(VALIDATION, async (page) => {
    const panel = page.locator("#panels figure").nth(2);
    const plot = panel.getByRole("slider");
    assert.equal(await assertMatchesTrace(panel, "c", "epsilon"), summary.instances[2].iterations);
    await plot.hover();
    const middle = await assertMatchesTrace(panel, "c", "epsilon");
    assert(middle > 5 && middle < 100);
    await page.mouse.move(0, 0);
    await page.getByLabel("ε", { exact: true }).press("ArrowRight");
    await plot.press("ArrowRight");
    assert((await assertMatchesTrace(panel, "c", "loss_1")) > middle);
    await plot.press("ArrowLeft");
    assert.equal(await assertMatchesTrace(panel, "c", "loss_1"), middle);
    await plot.press("Home");
    assert.equal(await assertMatchesTrace(panel, "c", "loss_1"), 1);
  }));

test("each model can be switched off and on", () =>
  visit(VALIDATION, async (page) => {
    for (const model of ["published", "printed", "stated", "proved", "coverage", "front", "sharp"]) {
      const counts = async () => [await page.locator(`[data-line=${model}]`).count(), await page.locator("[data-line]").count()];
      const [own, all] = await counts();
      await page.getByRole("checkbox", { name: model }).press("Space");
      assert.deepEqual([own, await counts()], [8, [0, all - 8]]);
      assert(!(await page.innerText("#panels")).includes(model));
      await page.getByRole("checkbox", { name: model }).press("Space");
      assert.deepEqual(await counts(), [8, all]);
    }
  }));

test("a comparison shows the JSON's ranks and values, and can hide a choice", () =>
  visit(COMPARISON, async (page) => {
    const rows = await cells(page.locator("#verdicts"));
    assert.equal(rows.length, contest.rows.length);
    assert(await page.locator("#panels .ring").count(), "the figures open on a measure with a violation");
    await page.getByLabel("ε", { exact: true }).check();
    for (const { instance, choice, promise_rank, practice_rank, t, evaluations, epsilon, flaw } of contest.rows) {
      const row = rows.find((row) => row[0] === instance && row[1] === choice) ?? [];
      const expected = [`#${promise_rank}`, `#${practice_rank}`, `${t}`, `${evaluations}`, flaw ? `✗ ${flaw}` : ""];
      assert.deepEqual([row[2], row[5], ...row.slice(9)], expected);
      const values = await cells(page.locator("#panels figure").nth(instance === "b" ? 0 : 1));
      assert.deepEqual(values.find(([name]) => name === choice), [choice, epsilon]);
    }
    await page.getByRole("checkbox", { name: contest.choices[0].label }).press("Space");
    assert.equal(await page.locator("[data-line]").count(), 2 * (3 * 2 + 1));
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
        for (const measure of await page.getByRole("radio").all()) {
          await measure.check();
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
    assert.equal((await page.textContent("main"))?.split(text).length, 6);
    assert.equal(await page.locator("img:not(#opening > img), main b").count(), 0);
    assert.doesNotMatch(await page.innerHTML("#panels"), /NaN|Infinity|undefined/);
  });
});

test("a run with no iteration still has a report", () => {
  mosoo("validate", "--budget", "1", "--out", "empty");
  return visit("empty/report.html", async (page) => {
    assert.match(await page.innerText("#findings"), /does not apply to any instance/);
    assert.doesNotMatch(await page.innerHTML("#panels"), /NaN|Infinity|undefined/);
  });
});
