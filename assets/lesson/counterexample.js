// Step 13: where Theorem 1 fails, and the bound that replaces it.

import { log } from "../page/page.js";
import { Plot } from "../page/plot.js";
import { drawSchedule } from "./line.js";
import { Step } from "../show/step.js";
import { lesson } from "./lesson.js";

const step = new Step("counterexample");
const { rows } = lesson.counterexample;
/** @type {import("../page/plot.js").Axis} */
const time = { range: [rows[0].t - 1, rows[0].t + rows.length], label: "iteration t", whole: true };
const failures = rows.filter((row) => !row.stated.holds);

step.start(() => {
  const { t, depth, hmax, loss, loss_exact, stated, proved } = step.chosen("t", rows, (row) => row.t);
  const isRepaired = step.input("repair").checked;
  step.show({ t, depth, hmax, loss: loss_exact, stated: stated.exact, stated_depth: stated.depth });
  step.show({ proved: proved.exact, proved_depth: proved.depth, first: failures[0].t, last: failures[failures.length - 1].t });
  step.when(stated.holds ? "holds" : "fails", ...(isRepaired ? ["repaired", proved.holds ? "safe" : "unsafe"] : []));

  const run = new Plot(step.section, "run", time, { range: [-3.3, -1.9], label: "loss", log: true }, 365);
  run.upright(t, "line thin");
  run.curve(rows.map((row) => [row.t, row.loss]), "broad blue");
  run.curve(rows.map((row) => [row.t, row.stated.bound]), "line red dashed");
  if (isRepaired) run.curve(rows.map((row) => [row.t, row.proved.bound]), "line green dashdot");
  for (const row of failures) run.mark([row.t, log(row.stated.bound)], "cross line red");
  run.mark([t, log(loss)], "solid blue");

  const sweeps = drawSchedule(step.section, rows);
  sweeps.upright(t, "line thin");
  sweeps.steps(rows.map((row) => [row.t - 0.5, row.hmax + 0.5]), "line purple dashed");
  for (const row of rows.filter(({ expanded }) => expanded)) sweeps.mark([row.t, row.depth], "solid blue", 3.5);
  sweeps.mark([t, depth], "ring line", 7);
});
