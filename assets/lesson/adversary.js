// Step 6: the student lowers centres of f(x) = x, and sees the run on the function that results.

import { append, find } from "../page/page.js";
import { point } from "../page/plot.js";
import { drawDescent, drawLoss, drawRows, drawSchedule, drawWaits, graphAxes, valueAt } from "./line.js";
import { Step } from "../show/step.js";
import { lesson } from "./lesson.js";

const step = new Step("adversary");
const { dips, iterations, walk, games } = lesson.adversary;
const target = walk.ranks.length - 1;
const promised = walk.depth.indexOf(target + 1);

const controls = find(step.section, ".controls", HTMLElement);
const boxes = [...new Set(dips.map(({ depth }) => depth))].flatMap((depth) => {
  const group = append(controls, "fieldset");
  append(group, "legend", `depth ${depth}`);
  return dips.filter((dip) => dip.depth === depth).map(({ name }) => {
    const box = Object.assign(document.createElement("input"), { type: "checkbox", autocomplete: "off" });
    append(group, "label", box, name);
    return box;
  });
});

step.start(() => {
  const lowered = dips.filter((_, index) => boxes[index].checked);
  const { leaf, loss } = games[boxes.reduce((number, box, bit) => number + (box.checked ? 2 ** bit : 0), 0)];

  const graph = graphAxes(step.section, 1);
  graph.lines([[[0, 0], [1, 1]], ...lowered.map(({ bottom }) => [point([bottom[0], bottom[0]]), point(bottom)])], "line fine");
  const rows = drawRows(step.section, target, null, (depth, place) => {
    if (place === 0) return "box green";
    return lowered.some((dip) => dip.depth === depth && dip.place === place) ? "solid red" : "box empty soft";
  });
  for (let depth = 0; depth <= target; depth++) {
    const centre = 0.5 / 3 ** depth;
    graph.mark([centre, centre], "diamond solid green", 4);
    rows.mark([centre, depth], "diamond solid green", 4);
  }
  dips.forEach(({ bottom }, index) => {
    const box = boxes[index];
    const handle = graph.mark(point(box.checked ? bottom : [bottom[0], bottom[0]]), `handle red ${box.checked ? "solid" : "hollow"}`, 5);
    handle.addEventListener("click", () => box.click());
  });

  const schedule = drawSchedule(step.section, iterations, true);
  drawDescent(schedule, leaf, iterations.length, "broad green");
  drawDescent(schedule, walk.depth, iterations.length, "line red dashed");
  const waited = drawWaits(schedule, iterations, leaf);
  drawLoss(step.section, schedule, loss, walk.bound, 4e-4);

  step.show({ ranks: walk.ranks.join(", "), lowered: lowered.length, waited, target, promised, reached: leaf.indexOf(target + 1) });
  step.show({ loss: valueAt(loss, promised - 1), bound: valueAt(walk.bound, promised - 1) });
  step.when(leaf.every((depth, t) => depth === walk.depth[t]) ? "met" : "ahead");
});
