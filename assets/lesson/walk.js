// Step 4: the walker beside the optimal leaf, and the bound beside the loss.

import { drawDescent, drawLoss, drawSchedule, drawValley, drawWaits, fateAt, valueAt } from "./line.js";
import { Step } from "../show/step.js";
import { lesson } from "./lesson.js";

const step = new Step("walk");
const { iterations, run, walk } = lesson.waiting;

step.start(() => {
  const { t, depth } = step.chosen("t", iterations, (visit) => visit.t);
  const { from, waited, fate } = fateAt(iterations, walk.depth, t);
  step.show({ t, depth, from, waited, rank: walk.ranks[from], ranks: walk.ranks.join(", ") });
  step.show({ promised: walk.depth[t], bound: valueAt(walk.bound, t), leaf: run.leaf[t], loss: valueAt(run.loss, t) });
  step.when(fate);

  drawValley(step.section, t + 1, from);
  const schedule = drawSchedule(step.section, iterations, true);
  drawDescent(schedule, run.leaf, t, "broad green");
  drawDescent(schedule, walk.depth, t, "line red dashed");
  drawWaits(schedule, iterations.slice(0, t), walk.depth);
  schedule.upright(t, "line thin");
  drawLoss(step.section, schedule, run.loss, walk.bound, 0.008).upright(t, "line thin");
});
