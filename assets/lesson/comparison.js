// Step 12: the depth that Theorem 1 claims, beside the walk's.

import { Plot } from "../page/plot.js";
import { Step } from "../show/step.js";
import { lesson } from "./lesson.js";

const step = new Step("comparison");

step.start(() => {
  const { p, stated, walk } = step.chosen("p", lesson.comparison.choices, (choice) => choice.p);
  const ahead = stated.flatMap((depth, index) => (depth > walk[index] ? [index + 1] : []));
  step.show({ p, iterations: walk.length, count: ahead.length, first: ahead[0] ?? null });
  step.when(ahead.length ? "unsafe" : "safe", p);

  const deepest = Math.max(...walk, ...stated);
  const plot = new Plot(step.section, "depths", { range: [0, walk.length + 1], label: "iteration t", whole: true }, { range: [deepest + 0.5, -0.5], label: "depth", whole: true });
  for (const t of ahead) plot.box([t, t + 1], plot.axes.y.range, "shade red");
  plot.steps(walk.map((depth, index) => [index + 1, depth]), "broad green");
  plot.steps(stated.map((depth, index) => [index + 1, depth]), "line red dashed");
});
