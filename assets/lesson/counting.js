// Step 4: each sweep uses up a near-optimal node.

import { Plot } from "../page/plot.js";
import { Step, drawSweeps, lesson } from "./step.js";

const step = new Step("counting");
const { target, counts, total, tau, reached, promise, used, sweeps, iterations } = lesson.counting;
/** @type {import("../page/plot.js").Axis} */
const depths = { range: [target + 0.7, -0.6], label: "depth", whole: true };

/**
 * A token for each near-optimal node, with the number of the sweep that expanded it.
 * @param {number} number The current sweep.
 * @param {import("./data.js").UsedNode | undefined} charged
 */
function drawStock(number, charged) {
  const stock = new Plot(step.section, "stock", { range: [-0.7, Math.max(...counts) - 0.3], label: "", bare: true }, depths, 288);
  counts.forEach((count, depth) => {
    const nodes = used.filter((node) => node.depth === depth);
    for (let place = 0; place < count; place++) {
      const node = nodes.at(place);
      const isUsed = node !== undefined && node.sweep <= number;
      stock.mark([place, depth], `${node?.optimal ? "diamond green" : "blue"} ${isUsed ? "solid" : "hollow"}`, 12);
      if (isUsed) stock.label([place, depth], String(node.sweep), "inverse");
      if (node && node === charged) stock.mark([place, depth], "ring line red", 19);
    }
  });
}

step.start(() => {
  const number = step.chosen("sweep", [...sweeps.keys()], (index) => index + 1) + 1;
  const { first, last, leaf_depth, leaf_value, left, charged: index } = sweeps[number - 1];
  const charged = index === null ? undefined : used[index];
  step.show({ sweep: number, first, last, leaf_depth, leaf_value, left, target, total, tau, reached });
  step.show({ promised: promise.t, W: promise.longest_sweep, bound: promise.bound, loss: promise.loss });
  if (charged) step.show({ depth: charged.depth, value: charged.value, delta: charged.delta });
  step.when(charged ? (charged.optimal ? "advances" : "blocked") : "short", last >= reached ? "done" : "going");

  drawStock(number, charged);
  const time = new Plot(step.section, "time", { range: [0, iterations.length + 1], label: "iteration t", whole: true }, depths, 320);
  time.box([first - 0.5, last + 0.5], depths.range, "shade blue");
  drawSweeps(time, iterations);
  for (const { t, depth } of iterations.slice(0, last).filter(({ depth }) => depth <= target)) time.mark([t, depth], "solid soft", 2);
  const spent = used.filter((node) => node.sweep <= number);
  for (const node of spent.filter(({ optimal }) => !optimal)) time.mark([node.t, node.depth], "solid blue");
  for (const node of spent.filter(({ optimal }) => optimal)) time.mark([node.t, node.depth], "diamond solid green", 5.5);
  if (charged) time.mark([charged.t, charged.depth], "ring line red", 10);
});
