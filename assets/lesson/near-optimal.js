// Step 5: the near-optimal cells at each depth, and how their number grows.

import { log } from "../page/page.js";
import { Plot, point } from "../page/plot.js";
import { drawRows, graphAxes } from "./line.js";
import { Step } from "../show/step.js";
import { lesson } from "./lesson.js";

const step = new Step("near-optimal");
const { optimum, counted_to, shapes } = lesson.near_optimal;

step.start(() => {
  const { alpha, graph, centres, choices } = step.chosen("alpha", shapes, (shape) => shape.alpha);
  const { beta, fit, d, C, depths } = step.chosen("beta", choices, (choice) => choice.beta);
  const depth = step.chosen("depth", [...centres.keys()], String);
  const { delta, count, cells } = depths[depth];
  step.show({ optimum, counted_to, alpha, beta, depth, delta, count, d, C, cells: centres[depth].length });
  step.when(fit, fit === "small" ? "" : "admissible");

  const level = graphAxes(step.section, 0.8);
  level.box([0, 1], [0, Number(delta)], "shade red");
  level.curve([[0, delta]], "line red dashed");
  level.lines([graph.map(point)], "line");
  centres[depth].forEach((centre, place) => {
    level.mark(point(centre), cells?.includes(place) ? "solid blue" : "hollow soft", depth > 3 ? 2.5 : 4.5);
  });

  const rows = drawRows(step.section, centres.length - 1, depth, (row, place) => (depths[row].cells?.includes(place) ? "solid blue" : "box empty soft"));
  rows.upright(Number(optimum), "line thin dashed");

  const growth = new Plot(step.section, "growth", { range: [-0.4, counted_to + 0.4], label: "depth h", whole: true }, { range: [-0.7, 3.4], label: "cells", log: true }, 365);
  growth.lines([depths.map(({ limit }, h) => [h, log(limit)])], "line red dashed");
  depths.forEach(({ count }, h) => {
    /** @type {import("../page/plot.js").Point} */
    const at = [h, count ? log(count) : -0.5];
    growth.mark(at, count ? "solid blue" : "cross line soft");
    growth.label(at, String(count), "label", 0, -14);
    if (h === depth) growth.mark(at, "ring line thin", 8);
  });
});
