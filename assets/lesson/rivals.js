// Step 7: the rivals of a Pareto optimal point, and what each hmax = t^p promises for a budget.

import { log } from "../page/page.js";
import { Plot, point } from "../page/plot.js";
import { Step, lesson } from "./step.js";

const step = new Step("rivals");
const { front, depths, targets, budgets, floor, powers } = lesson.rivals;
/** @type {import("../page/plot.js").Point} */
const VALUES = [-0.05, 1.15];
const budget = budgets[budgets.length - 1];

/**
 * A value for each budget, on logarithmic axes.
 * @param {string[]} values
 * @returns {import("../page/plot.js").Point[]}
 */
function byBudget(values) {
  return values.map((value, index) => [log(budgets[index]), log(value)]);
}

step.start(() => {
  const target = step.chosen("x", targets, ({ x }) => x);
  const depth = step.chosen("depth", [...depths.keys()], String);
  const power = step.chosen("p", powers, ({ p }) => p);
  const { centres, most } = depths[depth];
  const { corner, rivals } = target.depths[depth];
  step.show({ x: target.x, depth, count: rivals.length, cells: centres.length, most });
  step.show({ p: power.p, budget: budget.toExponential().replace("+", ""), floor: floor[budgets.length - 1] });
  step.show({ hmax: power.hmax, promised_depth: power.depth, promise: power.epsilon[budgets.length - 1] });

  const space = new Plot(step.section, "space", { range: VALUES, label: "f₁" }, { range: VALUES, label: "f₂" });
  const [right, top] = point(corner);
  space.box([-1, right], [-1, top], "box blue");
  space.lines([front.map(point)], "broad green");
  centres.forEach((centre, place) => space.mark(point(centre), rivals.includes(place) ? "solid blue" : "hollow soft", 4));
  space.mark(point(target.f), "cross line red");

  const cost = new Plot(step.section, "cost", { range: [log(budgets[0]), log(budget)], label: "evaluations v", log: true }, { range: [log(floor[budgets.length - 1]) - 0.5, 0], label: "ε", log: true });
  cost.lines(powers.map(({ epsilon }) => byBudget(epsilon)), "line thin soft");
  cost.lines([byBudget(floor)], "line purple dotted");
  cost.lines([byBudget(power.epsilon)], "line red dashed");
});
