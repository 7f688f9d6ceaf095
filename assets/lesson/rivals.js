// Step 9: the cell of a Pareto optimal point, and the cells that could beat it.

import { Plot, point } from "../page/plot.js";
import { drawRows, graphAxes } from "./line.js";
import { Step } from "../show/step.js";
import { lesson } from "./lesson.js";

const step = new Step("rivals");
const { front, depths, targets } = lesson.rivals;
/** @type {import("../page/plot.js").Point} */
const VALUES = [-0.05, 0.85];
const optima = [targets[0], targets[targets.length - 1]].map(({ x }) => Number(x));

step.start(() => {
  const target = step.chosen("x", targets, ({ x }) => x);
  const depth = step.chosen("depth", [...depths.keys()], String);
  const { centres, ranks, omega } = depths[depth];
  const { cell, corner } = target.depths[depth];
  step.show({ x: target.x, depth, omega, rank: ranks[cell], cells: centres.length, unbeaten: ranks.filter((rank) => rank === 0).length });

  const graph = graphAxes(step.section, VALUES[1]);
  optima.forEach((optimum, j) => graph.lines([[[0, optimum], [optimum, 0], [1, 1 - optimum]]], j ? "line fine dotted" : "line fine"));
  graph.lines([optima.map((optimum) => [optimum, 0])], "broad green");
  graph.upright(Number(target.x), "line thin purple");
  for (const value of corner) graph.mark([(cell + 0.5) / centres.length, Number(value)], "diamond solid green");
  const rows = drawRows(step.section, depths.length - 1, depth, (row, place) => {
    if (place === target.depths[row].cell) return "solid green";
    return depths[row].ranks[place] ? "box empty soft" : "solid blue";
  });
  rows.upright(Number(target.x), "line thin purple");

  const space = new Plot(step.section, "space", { range: VALUES, label: "f₁" }, { range: VALUES, label: "f₂" }, 365);
  const [right, top] = point(corner);
  space.box([-1, right], [-1, top], "shade red");
  space.lines([front.map(point)], "broad green");
  centres.forEach((centre, place) => space.mark(point(centre), ranks[place] ? "hollow soft" : "solid blue", 4));
  space.mark(point(corner), "diamond solid green", 6.5);
  space.mark(point(target.f), "star solid purple", 6);
});
