// Step 10: what each hmax = t^p promises for a budget.

import { log } from "../page/page.js";
import { Plot } from "../page/plot.js";
import { Step } from "../show/step.js";
import { lesson } from "./lesson.js";

const step = new Step("budget");
const { budgets, floor, powers, powers_in_the_square } = lesson.rivals;
const last = budgets.length - 1;

/**
 * A value for each budget, on logarithmic axes.
 * @param {string[]} values
 * @returns {import("../page/plot.js").Point[]}
 */
function byBudget(values) {
  return values.map((value, index) => [log(budgets[index]), log(value)]);
}

step.start(() => {
  const index = powers.indexOf(step.chosen("p", powers, ({ p }) => p));
  const [{ p, hmax, depth, epsilon }, square] = [powers[index], powers_in_the_square[index]];
  step.show({ p, hmax, depth, promise: epsilon[last], floor: floor[last], budget: budgets[last].toLocaleString("en") });
  step.show({ square_hmax: square.hmax, square_depth: square.depth, square_promise: square.epsilon[last] });

  for (const [name, choices] of Object.entries({ line: powers, square: powers_in_the_square })) {
    const cost = new Plot(step.section, name, { range: [log(budgets[0]), log(budgets[last])], label: "evaluations v", log: true }, { range: [log(floor[last]) - 0.5, 0], label: "ε", log: true });
    cost.lines(choices.map((choice) => byBudget(choice.epsilon)), "line thin soft");
    cost.lines([byBudget(floor)], "line purple dotted");
    cost.lines([byBudget(choices[index].epsilon)], "line red dashed");
  }
});
