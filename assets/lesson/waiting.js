// Step 3: the optimal leaf waits for the cells that beat it.

import { point } from "../page/plot.js";
import { drawDescent, drawSchedule, drawValley, drawWaits, fateAt } from "./line.js";
import { Step } from "../show/step.js";
import { lesson } from "./lesson.js";

const step = new Step("waiting");
const { depths, run } = lesson.waiting;
/** Up to the iteration that makes the finest optimal cell that is drawn. */
const iterations = lesson.waiting.iterations.slice(0, run.leaf.indexOf(depths.length - 1));

step.start(() => {
  const { t, depth } = step.chosen("t", iterations, (visit) => visit.t);
  const { from: leaf, waited, fate } = fateAt(iterations, run.leaf, t);
  const { centres, optimal, better } = depths[leaf];
  const place = run.expanded[t - 1];
  const expanded = place === null ? undefined : depths[depth].centres[place];
  step.show({ t, depth, leaf, waited, value: centres[optimal][1], rank: better.length });
  if (expanded) step.show({ x: expanded[0], better: expanded[1] });
  step.when(fate, fate === "expanded" && waited < better.length ? "early" : "");

  const { plot, rows } = drawValley(step.section, t, leaf);
  if (expanded) rows.mark([Number(expanded[0]), depth], "ring line", 9);
  if (expanded && depth === leaf) plot.mark(point(expanded), "ring line", 10);

  const schedule = drawSchedule(step.section, iterations);
  schedule.upright(t, "line thin");
  drawDescent(schedule, run.leaf, t, "broad green");
  drawWaits(schedule, iterations.slice(0, t), run.leaf);
  for (const visit of iterations.slice(0, t)) {
    if (run.leaf[visit.t] > run.leaf[visit.t - 1]) schedule.mark([visit.t, visit.depth], "diamond solid green", 5.5);
  }
});
