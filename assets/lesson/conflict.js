// Step 8: the front shifted by ε and by Ψ, and the bound that stops at Ψ.

import { log } from "../page/page.js";
import { Plot, point } from "../page/plot.js";
import { Step } from "../show/step.js";
import { lesson } from "./lesson.js";

const step = new Step("conflict");
const { iterations, choices } = lesson.conflict;
/** The far edge of the objective space that is drawn. */
const EDGE = 1.05;

/**
 * The edge of the region that `points` dominate. They come in ascending order of the first objective.
 * @param {import("../page/plot.js").Point[]} points
 * @returns {import("../page/plot.js").Point[]}
 */
function staircase(points) {
  /** @type {import("../page/plot.js").Point[]} */
  const corners = points.flatMap(([x, y], index) => [[x, points[index - 1]?.[1] ?? 2 * EDGE], [x, y]]);
  return [...corners, [2 * EDGE, points[points.length - 1][1]], [2 * EDGE, 2 * EDGE]];
}

step.start(() => {
  const choice = step.chosen("separation", choices, ({ separation }) => separation);
  const { t, nondominated, points, epsilon, proved } = step.chosen("t", choice.moments, (moment) => moment.t);
  const { separation, psi } = choice;
  step.show({ separation, psi, t, nondominated, epsilon, proved });
  step.when(psi === "0" ? "agree" : "conflict");

  const space = new Plot(step.section, "space", { range: [-0.04, EDGE], label: "f₁" }, { range: [-0.04, EDGE], label: "f₂" });
  const front = choice.front.map(point);
  const ends = [front[0], front[front.length - 1]];
  const shift = (/** @type {string} */ by, /** @type {string} */ look) =>
    space.lines([front], look).setAttribute("transform", `translate(${offset(space, Number(by))})`);
  space.lines([staircase(points.map(point))], "box thin blue");
  space.lines([staircase(ends)], "line thin purple");
  space.lines([front], "broad green");
  shift(psi, "line purple dotted");
  shift(epsilon, "line red dashed");
  for (const found of points) space.mark(point(found), "solid blue", points.length > 30 ? 1.5 : 4);
  for (const end of ends) space.mark(end, "star solid purple", 6);

  const run = new Plot(step.section, "run", { range: [0, log(iterations)], label: "iteration t", log: true }, { range: [-4.4, 0.3], label: "ε", log: true });
  run.upright(log(t), "line thin");
  run.curve([[1, psi]], "line purple dotted");
  run.curve(choice.proved, "line red dashed");
  run.curve(choice.epsilon, "line blue");
});

/**
 * How far the picture moves when both objectives rise by `amount`.
 * @param {Plot} plot
 * @param {number} amount
 */
function offset(plot, amount) {
  const origin = plot.place([0, 0]);
  return plot.place([amount, amount]).map((at, axis) => at - origin[axis]);
}
