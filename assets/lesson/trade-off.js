// Step 7: the run and the bound under hmax = t^p.

import { log } from "../page/page.js";
import { Plot } from "../page/plot.js";
import { Step } from "../show/step.js";
import { lesson } from "./lesson.js";

const step = new Step("trade-off");
const { iterations, choices } = lesson.trade_off;
/** @type {import("../page/plot.js").Axis} */
const losses = { range: [Math.min(...choices.map((choice) => log(choice.final_loss))) - 1, 0], label: "loss", log: true };

step.start(() => {
  const { p, loss, bound, hmax, sweeps, depth, final_loss, final_bound } = step.chosen("p", choices, (choice) => choice.p);
  step.show({ p, iterations, hmax, sweeps, depth, final_loss, final_bound });

  const run = new Plot(step.section, "run", { range: [0, iterations], label: "iteration t" }, losses);
  run.curve(loss, "line blue");
  run.curve(bound, "line red dashed");

  const ends = new Plot(step.section, "ends", { range: [0, 1], label: "p" }, losses);
  ends.upright(Number(p), "line thin");
  ends.lines([choices.map((choice) => [Number(choice.p), log(choice.final_loss)])], "line blue");
  ends.lines([choices.map((choice) => [Number(choice.p), log(choice.final_bound)])], "line red dashed");
  ends.mark([Number(p), log(final_loss)], "solid blue", 6);
  ends.mark([Number(p), log(final_bound)], "square solid red", 5.5);
});
