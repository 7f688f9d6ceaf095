// Step 11: each sweep uses up a near-optimal cell.

import { point } from "../page/plot.js";
import { drawRows, drawSchedule, graphAxes } from "./line.js";
import { Step } from "../show/step.js";
import { lesson } from "./lesson.js";

const step = new Step("counting");
const { target, cells, total, reached, claimed, used, sweeps, iterations } = lesson.counting;
const { graph, depths, walk } = lesson.waiting;

step.start(() => {
  const number = step.chosen("sweep", [...sweeps.keys()], (index) => index + 1) + 1;
  const { first, last, leaf_depth, left, charged } = sweeps[number - 1];
  const { place, value, delta, optimal } = used[charged];
  step.show({ sweep: number, leaf_depth, value, delta, left, total, target, reached, claimed, walked: walk.depth.indexOf(target + 1) });
  step.when(optimal ? "advances" : "blocked");

  const { centres } = depths[leaf_depth];
  const plot = graphAxes(step.section, 0.75);
  plot.lines([graph.map(point)], "line fine");
  plot.curve([[0, delta]], "line red dashed");
  centres.forEach((centre, index) => {
    if (index === depths[leaf_depth].optimal) plot.mark(point(centre), "diamond solid green", 5.5);
    else if (cells[leaf_depth].includes(index)) plot.mark(point(centre), "solid blue");
    else plot.mark(point(centre), "hollow soft", 3);
  });
  plot.mark(point(centres[place]), "ring line", 10);

  const spent = used.filter((node) => node.sweep <= number);
  const rows = drawRows(step.section, target, leaf_depth, (depth, index) => {
    if (spent.some((node) => node.depth === depth && node.place === index)) return "box soft";
    if (!cells[depth].includes(index)) return "box empty soft";
    return index === depths[depth].optimal ? "solid green" : "solid blue";
  });
  const schedule = drawSchedule(step.section, iterations);
  schedule.box([first - 0.5, last + 0.5], schedule.axes.y.range, "shade blue");
  for (const node of spent) {
    schedule.mark([node.t, node.depth], node.optimal ? "diamond solid green" : "solid blue", 5.5);
    if (node.sweep === number) rows.mark([Number(depths[node.depth].centres[node.place][0]), node.depth], "ring line", 9);
  }
});
