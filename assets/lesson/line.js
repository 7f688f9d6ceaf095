// The pictures that the steps on [0, 1] share: a function above its cells, the visits, and the loss.

import { log } from "../page/page.js";
import { Plot, point } from "../page/plot.js";
import { lesson } from "./lesson.js";

/** @typedef {import("./data.js").SweepPosition} SweepPosition */
/** @typedef {import("../page/plot.js").Point} Point */

/**
 * The axes for a function on [0, 1], to stand above its cells.
 * @param {HTMLElement} section
 * @param {number} top The greatest value shown.
 */
export function graphAxes(section, top) {
  return new Plot(section, "graph", { range: [0, 1], label: "", bare: true }, { range: [-top / 25, top], label: "f(x)" }, 215);
}

/**
 * A row of cells for each depth.
 * @param {HTMLElement} section
 * @param {number} deepest
 * @param {number | null} current The depth whose number is stressed.
 * @param {(depth: number, place: number) => string} lookOf A cell with no look is left out.
 */
export function drawRows(section, deepest, current, lookOf) {
  const rows = new Plot(section, "rows", { range: [0, 1], label: "x" }, { range: [deepest + 0.5, -0.5], label: "depth", bare: true }, 150);
  for (let depth = 0; depth <= deepest; depth++) {
    const length = 3 ** depth;
    const gap = Math.min(0.004, 0.05 / length);
    rows.label([0, depth], String(depth), depth === current ? "label end" : "soft end", -6);
    for (let place = 0; place < length; place++) {
      const look = lookOf(depth, place);
      if (look) rows.box([place / length + gap, (place + 1) / length - gap], [depth - 0.32, depth + 0.32], look);
    }
  }
  return rows;
}

/**
 * The function with a false valley as iteration `t` finds it, with the optimal cell at `depth` and the cells that beat it.
 * @param {HTMLElement} section
 * @param {number} t
 * @param {number} depth
 */
export function drawValley(section, t, depth) {
  const { optimum, graph, depths, iterations, run } = lesson.waiting;
  const { centres, optimal, better } = depths[depth];
  const plot = graphAxes(section, 0.6);
  plot.lines([graph.map(point)], "line fine");
  plot.curve([[0, centres[optimal][1]]], "line thin green");
  centres.forEach((centre, place) => {
    if (place === optimal) plot.mark(point(centre), "diamond solid green", 5.5);
    else if (better.includes(place)) plot.mark(point(centre), "solid red");
    else plot.mark(point(centre), "hollow soft", depth > 3 ? 1.5 : 3);
  });
  const isExpanded = (/** @type {number} */ row, /** @type {number} */ place) =>
    iterations.some((visit, index) => visit.t < t && visit.depth === row && run.expanded[index] === place);
  const rows = drawRows(section, depths.length - 1, depth, (row, place) => {
    if (isExpanded(row, place)) return "box soft";
    return row === 0 || isExpanded(row - 1, Math.floor(place / 3)) ? "box empty" : "";
  });
  rows.upright(Number(optimum), "line thin dashed");
  for (const place of better) rows.mark([Number(centres[place][0]), depth], "solid red", 4);
  rows.mark([Number(centres[optimal][0]), depth], "diamond solid green");
  return { plot, rows };
}

/**
 * The depth that each iteration visits, with the sweeps as lines. Depth runs downward.
 * @param {HTMLElement} section
 * @param {SweepPosition[]} iterations
 * @param {boolean} isAboveLoss Whether the loss stands below it, and names the iterations for both.
 */
export function drawSchedule(section, iterations, isAboveLoss = false) {
  const deepest = Math.max(...iterations.map(({ depth }) => depth)) + 1;
  /** @type {import("../page/plot.js").Axis} */
  const time = { range: [iterations[0].t - 1, iterations[0].t + iterations.length], label: "iteration t", whole: true };
  const across = isAboveLoss ? { ...time, label: "", bare: true } : time;
  const plot = new Plot(section, "schedule", across, { range: [deepest + 0.4, -0.5], label: "depth", whole: true, margin: 59 }, isAboveLoss ? 205 : 365);
  const moves = iterations.slice(1).filter(({ depth }) => depth > 0);
  plot.lines(moves.map(({ t, depth }) => [[t - 1, depth - 1], [t, depth]]), "line thin soft");
  for (const { t, depth } of iterations) plot.mark([t, depth], "solid soft", 2.2);
  return plot;
}

/**
 * What iteration `t` does to the optimal leaf or to the walker, and how often that has waited at its depth by then.
 * @param {SweepPosition[]} iterations
 * @param {number[]} depths Its depth after each number of iterations.
 * @param {number} t
 */
export function fateAt(iterations, depths, t) {
  const from = depths[t - 1];
  const waits = iterations.slice(0, t).filter((visit) => [visit.depth, depths[visit.t - 1], depths[visit.t]].every((depth) => depth === from));
  return { from, waited: waits.length, fate: depths[t] > from ? "expanded" : waits.at(-1)?.t === t ? "waits" : "elsewhere" };
}

/**
 * The way down of the optimal leaf or of the walker, up to the `last` iteration.
 * @param {Plot} schedule
 * @param {number[]} depths
 * @param {number} last
 * @param {string} look
 */
export function drawDescent(schedule, depths, last, look) {
  schedule.steps(depths.slice(0, last + 1).map((depth, t) => [t, depth]), look, last + 0.5);
}

/**
 * A cross at each of the `iterations` that the optimal leaf or the walker waits through. It gives their number.
 * @param {Plot} schedule
 * @param {SweepPosition[]} iterations
 * @param {number[]} depths
 */
export function drawWaits(schedule, iterations, depths) {
  const waits = iterations.filter(({ t }) => fateAt(iterations, depths, t).fate === "waits");
  for (const { t, depth } of waits) schedule.mark([t, depth], "cross line red", 5);
  return waits.length;
}

/**
 * The loss and its bound, below a schedule.
 * @param {HTMLElement} section
 * @param {Plot} schedule
 * @param {import("./data.js").PrintedSteps} loss
 * @param {import("./data.js").PrintedSteps} bound
 * @param {number} least The lower end of the axis.
 */
export function drawLoss(section, schedule, loss, bound, least) {
  const time = { range: schedule.axes.x.range, label: "iteration t", whole: true };
  const plot = new Plot(section, "run", time, { range: [log(least), 0.05], label: "loss", log: true }, 160);
  plot.curve(loss, "line blue");
  plot.curve(bound, "line red dashed");
  return plot;
}

/**
 * The value of a step function after iteration `t`.
 * @param {import("./data.js").PrintedSteps} steps
 * @param {number} t
 */
export function valueAt(steps, t) {
  return (steps.findLast(([since]) => since <= t) ?? steps[0])[1];
}
