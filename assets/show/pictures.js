// The partition, the tree, the objective space and the measures, after one iteration.

import { Plot } from "../page/plot.js";
import { plotOf, script, spanOf } from "./axes.js";

/** @typedef {import("./data.js").View} View */
/** @typedef {import("./data.js").Cell} Cell */
/** @typedef {import("./data.js").Sample} Sample */
/** @typedef {import("../page/plot.js").Point} Point */
/**
 * A picture of cells. `at` gives the places of a cell, and `around` those of any point that has no cell in the tree.
 * @typedef {{ name: string, plot: Plot, at: (cell: Cell) => Point[], around: (sample: Sample) => Point[] }} Picture
 */

/** Up to this many members of P are numbered in the pictures, and of any set in the text. */
export const FEW = 9;
/** The colours of the objectives. With more objectives than these, only the chosen one is drawn. */
export const OBJECTIVE_LOOKS = ["", "purple", "green"];
const TALLEST = 290;

/**
 * The objectives whose graphs and losses are drawn.
 * @param {View} view
 */
export function drawnObjectives({ scene, objective }) {
  return scene.m <= OBJECTIVE_LOOKS.length ? [...Array(scene.m).keys()] : [objective ?? 0];
}

/**
 * A point as a list of places, which is empty if it has no value.
 * @param {number | null | undefined} x
 * @param {number | null | undefined} y
 * @returns {Point[]}
 */
function placed(x, y) {
  return typeof x === "number" && typeof y === "number" ? [[x, y]] : [];
}

/**
 * The depth whose near-optimal cells are shaded: that of the chosen cell, or else the one that is visited.
 * @param {View} view
 */
export function focusDepth({ chosen, turn }) {
  return (chosen ?? turn).depth;
}

/**
 * min f + δ for the chosen objective, at that depth.
 * @param {View} view
 */
function levelOf(view) {
  return view.objective === null ? null : (view.scene.levels[focusDepth(view)]?.[view.objective].height ?? null);
}

/**
 * The cells that a zoom must show: P, or the chosen cell and those that beat it.
 * @param {View} view
 */
function cellsInFocus({ scene, turn, chosen }) {
  return chosen ? [chosen, ...chosen.rivals.map((id) => scene.cells[id])] : turn.P.map(([id]) => scene.cells[id]);
}

/**
 * @param {Picture} picture
 * @param {View} view
 */
function drawFront({ plot, around }, { scene: { front } }) {
  const points = front.samples.flatMap(around);
  if (front.is_curve) plot.lines([points], "broad green");
  else if (points.length) plot.lines(points.map((point) => [point, point]), "broad green");
}

/**
 * @param {HTMLElement} section
 * @param {View} view
 * @param {Cell[]} present
 * @returns {Picture}
 */
export function drawPartition(section, view, present) {
  const { scene, turn, objective, chosen } = view;
  const [focus, whole] = [view.isZoomed ? cellsInFocus(view) : [], scene.cells[0].sides];
  const spans = whole.map((side, i) => (focus.length ? spanOf(focus.flatMap(({ sides }) => sides[i])) : side));
  const objectives = drawnObjectives(view);
  if (scene.n === 1) {
    const within = [...scene.graphs, ...scene.points].filter(({ x: [x] }) => x >= spans[0][0] && x <= spans[0][1]);
    spans.push(spanOf(within.flatMap(({ f }) => objectives.map((j) => f[j]))));
  }
  const plot = plotOf(section, "partition", spans, scene.n === 1 ? ["x", "value"] : ["x₁", "x₂"], TALLEST);
  for (const line of section.querySelectorAll('[data-figure="partition"] .grid')) line.remove();
  const around = (/** @type {Sample} */ { x, f }) => (scene.n === 1 ? objectives.flatMap((j) => placed(x[0], f[j])) : placed(x[0], x[1]));
  const picture = { name: "partition", plot, around, at: (/** @type {Cell} */ cell) => around(scene.points[cell.point - 1]) };
  const outline = (/** @type {Point[]} */ [xs, ys = spans[1]], /** @type {string} */ look) => plot.box(xs, ys, look);

  const level = present.filter(({ depth }) => objective !== null && depth === focusDepth(view));
  for (const cell of level.filter((cell) => cell.near_optimal[objective ?? 0])) outline(cell.sides, "near");
  for (const cell of present.filter(({ expanded }) => expanded === null || expanded > turn.t)) outline(cell.sides, "box empty soft");
  for (const cell of present.filter(({ expanded }) => expanded === turn.t)) outline(cell.sides, objective === null ? "box blue" : "line fine blue");
  if (chosen) outline(chosen.sides, "line");
  if (scene.n === 2) {
    drawFront(picture, view);
    return picture;
  }
  objectives.forEach((j, index) => {
    /** @type {Point[][]} */
    const pieces = [[]];
    for (const { x, f } of scene.graphs) {
      if (f[j] === null) pieces.push([]);
      else pieces[pieces.length - 1].push(...placed(x[0], f[j]));
    }
    plot.lines(pieces.filter((piece) => piece.length), `line fine ${OBJECTIVE_LOOKS[index]}`);
  });
  const height = levelOf(view);
  if (height !== null) plot.lines([spans[0].map((x) => [x, height])], "line fine dashed gold");
  return picture;
}

/**
 * A place across the tree for each cell so far: leaves side by side in order, and a parent above the middle of its children.
 * Subtrees below the `focus` depth are squeezed, to leave room for the cells there.
 * @param {Cell[]} present
 * @param {number} focus
 */
function layOut(present, focus) {
  /** @type {Cell[][]} */
  const children = present.map(() => []);
  present.forEach((cell) => cell.parent === null || children[cell.parent].push(cell));
  /** @type {number[]} */
  const places = [];
  let width = 0;
  /** @type {(cell: Cell) => number} */
  const visit = ({ id, depth }) => {
    const row = children[id].map(visit);
    const room = row.length ? 0 : Math.max(0.45 ** Math.max(0, depth - focus - 1), 0.01);
    places[id] = row.length ? (row[(row.length - 1) >> 1] + row[row.length >> 1]) / 2 : width + room / 2;
    width += room;
    return places[id];
  };
  visit(present[0]);
  return places;
}

/**
 * @param {HTMLElement} section
 * @param {View} view
 * @param {Cell[]} present
 * @returns {Picture}
 */
export function drawTree(section, view, present) {
  const { scene, turn } = view;
  const places = layOut(present, turn.depth);
  const focus = view.isZoomed ? cellsInFocus(view).filter(({ id }) => id < present.length) : [];
  const range = spanOf((focus.length > 1 ? focus : present).map(({ id }) => places[id]));
  const deepest = present.reduce((most, { depth }) => Math.max(most, depth), 4);
  const depths = { range: /** @type {Point} */ ([deepest + 0.5, -0.6]), label: "depth", whole: true, margin: deepest < 100 ? 40 : 52 };
  const plot = new Plot(section, "tree", { range, label: "", bare: true }, depths, TALLEST - 32);
  const at = (/** @type {Cell} */ cell) => placed(places[cell.id], cell.depth);
  plot.box(range, [turn.depth - 0.45, turn.depth + 0.45], "shade blue");
  plot.lines(present.slice(1).map((cell) => [...at(scene.cells[cell.parent ?? 0]), ...at(cell)]), "line thin soft");
  return { name: "tree", plot, around: () => [], at };
}

/**
 * The axes fit P, V and the chosen cell, and unless zoomed the front too.
 * @param {HTMLElement} section
 * @param {View} view
 * @returns {Picture}
 */
export function drawObjectives(section, view) {
  const { scene, turn, objective, chosen } = view;
  const numbers = [...turn.P.map(([id]) => scene.cells[id].point), ...turn.V];
  const inFocus = cellsInFocus(view).map(({ point }) => point);
  const shown = [
    ...(view.isZoomed ? inFocus : [...numbers, ...inFocus]).map((number) => scene.points[number - 1]),
    ...(chosen?.unmade_rivals ?? []).map((index) => scene.unmade[index]),
    ...(view.isZoomed && inFocus.length > 1 ? [] : scene.front.samples),
  ];
  const spans = [0, 1].map((j) => spanOf((shown.length > 1 ? shown : scene.points).map(({ f }) => f[j])));
  const plot = plotOf(section, "objectives", spans, [1, 2].map((j) => `f${script(j)}`), TALLEST);
  const around = (/** @type {Sample} */ { f }) => placed(f[0], f[1]);
  const picture = { name: "objectives", plot, around, at: (/** @type {Cell} */ cell) => around(scene.points[cell.point - 1]) };
  const height = levelOf(view);
  if (height !== null) {
    const [first, second] = spans.map((span, j) => /** @type {Point} */ (j === objective ? [Math.min(span[0], height), height] : span));
    plot.box(first, second, "near");
    plot.lines([objective ? first.map((f) => [f, height]) : second.map((f) => [height, f])], "line fine dashed gold");
  }
  for (const [right, top] of chosen ? picture.at(chosen) : []) plot.box([spans[0][0], right], [spans[1][0], top], "shade red");
  drawFront(picture, view);
  return picture;
}

/**
 * Marks the centres of the cells, and rings the chosen cell and those that beat it.
 * @param {Picture} picture
 * @param {View} view
 * @param {Cell[]} present
 */
export function markCells({ name, plot, at, around }, view, present) {
  const { scene, turn, objective, chosen } = view;
  const leaves = turn.P.map(([id]) => scene.cells[id]);
  const [left, right] = name === "partition" && leaves.length ? leaves[0].sides[0].map((x) => plot.place([x, 0])[0]) : [0, Infinity];
  const size = Math.min(leaves.length > 60 ? 2.2 : leaves.length > FEW ? 3.2 : 5, Math.max(scene.n === 1 ? 3 : 1.2, (right - left) / 2.8));
  const mark = (/** @type {Point[]} */ places, /** @type {string} */ look, /** @type {number} */ radius) => {
    for (const place of places.filter((place) => plot.holds(place))) plot.mark(place, look, radius);
  };
  const dot = present.length > 100 ? 1.3 : 2.2;
  const marked = objective === null ? [] : present.filter(({ depth }) => name === "tree" || depth === focusDepth(view));
  if (name === "tree") mark(marked.filter((cell) => cell.near_optimal[objective ?? 0]).flatMap(at), "square near", 2.2 * dot + 1);
  mark(marked.filter((cell) => cell.optimal[objective ?? 0]).flatMap(at), "diamond line fine green", name === "tree" ? 2 * dot + 2.5 : 7.5);
  mark(present.flatMap(at), "solid soft", dot);
  mark(leaves.filter(({ expanded }) => expanded !== turn.t).flatMap(at), "cross line red", 0.85 * size);
  mark(leaves.filter(({ expanded }) => expanded === turn.t).flatMap(at), "solid blue", size);
  // A number stands above its mark, so there must be room for it within the picture.
  const hasRoom = (/** @type {Point} */ place) => plot.holds(place) && plot.place(place).every((distance) => distance > 9);
  /** @type {[Point, number][]} */
  const numbered = leaves.filter((cell) => at(cell).slice(0, 1).some(hasRoom)).map((cell) => [at(cell)[0], cell.point]);
  if (leaves.length <= FEW && right - left > 24) plot.number(numbered);
  if (!chosen) return;
  const rivals = [...chosen.rivals.flatMap((id) => at(scene.cells[id])), ...chosen.unmade_rivals.flatMap((index) => around(scene.unmade[index]))];
  mark(rivals, "ring line fine dotted red", 8);
  mark(at(chosen), "ring line", 10);
}

/**
 * The losses and ε under their bounds. A measure that is 0 runs along the bottom of the frame.
 * @param {HTMLElement} section
 * @param {View} view
 */
export function drawMeasures(section, view) {
  const { measures, m, iterations } = view.scene;
  const shown = [{ ...measures[m], look: "broad blue", dashes: "blue" }];
  drawnObjectives(view).forEach((j, index) => shown.push({ ...measures[j], look: `line fine ${OBJECTIVE_LOOKS[index]}`, dashes: OBJECTIVE_LOOKS[index] }));
  const [low, high] = spanOf(shown.flatMap(({ value, bound }) => [...value, ...bound].map(([, , height]) => height)));
  /** @type {Point} */
  const range = [Math.floor(low), Math.ceil(high)];
  const time = { range: /** @type {Point} */ ([0, iterations.length + 0.5]), label: "iteration t", whole: true };
  const plot = new Plot(section, "measures", time, { range, label: "measure and bound", log: true }, TALLEST);
  const line = (/** @type {import("./data.js").MeasureSteps} */ steps, /** @type {string} */ look) => {
    if (steps.length) plot.steps(steps.map(([t, , height]) => [t, height ?? range[0]]), look);
  };
  plot.upright(view.turn.t, "line thin");
  for (const { value, look } of shown) line(value, look);
  for (const { bound, dashes } of shown) line(bound, `line fine dashed ${dashes}`);
}
