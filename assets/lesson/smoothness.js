// Step 2: the boxes that δ claims for the graph, and the bound that follows from δ.

import { log } from "../page/page.js";
import { Plot, point } from "../page/plot.js";
import { Step } from "../show/step.js";
import { lesson } from "./lesson.js";

const step = new Step("smoothness");
const { optimum, alpha, iterations, graph, loss, choices } = lesson.smoothness;
const lowest = Math.min(...[loss, ...choices.map(({ bound }) => bound)].flat().map(([, value]) => log(value)));

step.start(() => {
  const choice = step.chosen("beta", choices, ({ beta }) => beta);
  const depth = step.chosen("depth", [...choice.depths.keys()], String);
  const { delta, variation, escapes, cells } = choice.depths[depth];
  step.show({ optimum, alpha, iterations, beta: choice.beta, depth, delta, variation, escapes, cells: cells.length });
  step.show({ first: choice.first_violation });
  step.when(escapes ? "escapes" : "covered", choice.verdict);

  const boxes = new Plot(step.section, "boxes", { range: [0, 1], label: "x" }, { range: [-0.35, 1.4], label: "f(x)" });
  for (const cell of cells) boxes.box(point(cell.x), point(cell.y), cell.covered ? "box blue" : "box red dashed");
  boxes.lines([graph.map(point)], "line");
  for (const { centre, covered } of cells) {
    boxes.mark(point(centre), covered ? "solid blue" : "cross line red", cells.length > 9 ? 3 : 4.5);
  }

  const run = new Plot(step.section, "run", { range: [0, iterations], label: "iteration t" }, { range: [lowest - 0.3, 0], label: "loss", log: true });
  run.curve(loss, "line blue");
  run.curve(choice.bound, "line red dashed");
  if (choice.first_violation !== null) {
    run.upright(choice.first_violation, "line thin");
    run.label([choice.first_violation, 0], `fails at t = ${choice.first_violation}`, "label start", 6, 12);
  }
});
