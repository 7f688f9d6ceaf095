// Step 1: the partition, the tree and the objective space, linked by the node that is pointed at.

import { append, find } from "../page/page.js";
import { Plot, point } from "../page/plot.js";
import { Step, lesson } from "./step.js";

/** @typedef {import("./data.js").ExplainedIteration} ExplainedIteration */
/** @typedef {import("../page/plot.js").Point} Point */

const step = new Step("search");
const { front, points, nodes, iterations } = lesson.search;
const table = find(step.section, "tbody", HTMLTableSectionElement);
const about = find(step.section, ".about", HTMLElement);
/** Up to this many members of P are numbered in the pictures, and of any set in the text. */
const FEW = 9;
const TALLEST = 290;

/** Rings a node in the three pictures and describes it, or with no node clears that. */
let pick = /** @type {(index?: number) => void} */ (() => {});

/** @param {number[]} members */
function setText(members) {
  const listed = members.slice(0, members.length > FEW ? 3 : FEW).join(", ");
  return members.length > FEW ? `{${listed}, …} (${members.length})` : `{${listed}}`;
}

/** @param {import("./data.js").ExaminedLeaf} leaf */
function reason({ rival }) {
  if (!rival) return "✓ expanded: not dominated";
  return `✗ ${rival.equal ? "ties with" : "dominated by"} ${rival.point}${rival.above ? ", kept from above" : ""}`;
}

/**
 * @param {number} index
 * @param {ExplainedIteration} turn
 */
function describe(index, turn) {
  const { point: number, depth, created, expanded } = nodes[index];
  const leaf = turn.P.find(({ node }) => node === index);
  const waits = created === turn.t ? "made in this iteration" : "a leaf, but not at this iteration’s depth";
  const past = `expanded in iteration ${expanded}${turn.V.includes(number) ? "; its point is in V" : ""}`;
  const fate = leaf ? reason(leaf) : expanded !== null && expanded < turn.t ? past : waits;
  return `Point ${number} at (${points[number - 1].x.join(", ")}), depth ${depth}: ${fate}.`;
}

/**
 * A place for each node so far: leaves side by side in order, and a parent above its middle child. Subtrees
 * below the `focus` depth are squeezed, to leave room for the nodes there.
 * @param {number[]} present
 * @param {number} focus
 */
function layOut(present, focus) {
  /** @type {number[][]} */
  const children = present.map(() => []);
  for (const index of present.slice(1)) children[nodes[index].parent ?? 0].push(index);
  /** @type {Point[]} */
  const places = [];
  let width = 0;
  const visit = (/** @type {number} */ index) => {
    const [{ depth }, below] = [nodes[index], children[index]];
    const room = below.length ? 0 : 0.45 ** Math.max(0, depth - focus - 1);
    below.forEach(visit);
    places[index] = [below.length ? places[below[1]][0] : width + room / 2, depth];
    width += room;
  };
  visit(0);
  return { places, width };
}

/**
 * A square around the cells of P, or the whole domain.
 * @param {ExplainedIteration} turn
 * @returns {Point[]}
 */
function view(turn) {
  const cells = step.input("zoom").checked && turn.P.length ? turn.P.map(({ node }) => nodes[node].cell) : [nodes[0].cell];
  const ends = [0, 1].map((side) => cells.flatMap((cell) => point(cell[side])));
  const reach = Math.max(...ends.map((side) => Math.max(...side) - Math.min(...side))) / 2;
  return ends.map((side) => (Math.max(...side) + Math.min(...side)) / 2).map((middle) => [middle - reach, middle + reach]);
}

/**
 * The three pictures without their nodes, each with the place that it gives a node and the room around that.
 * @param {ExplainedIteration} turn
 * @param {number[]} present
 * @returns {{ plot: Plot, room: number, at: (index: number) => Point }[]}
 */
function drawViews(turn, present) {
  const [xs, ys] = view(turn);
  const partition = new Plot(step.section, "partition", { range: xs, label: "x₁" }, { range: ys, label: "x₂" }, TALLEST);
  for (const line of step.section.querySelectorAll('[data-figure="partition"] .grid')) line.remove();
  const outline = (/** @type {number} */ index, /** @type {string} */ look) =>
    partition.box(point(nodes[index].cell[0]), point(nodes[index].cell[1]), look);
  for (const { node } of turn.P.filter(({ rival }) => !rival)) outline(node, "box blue");
  for (const index of present) outline(index, "box empty soft").setAttribute("data-node", String(index));
  partition.lines([front.map(({ x }) => point(x))], "broad green pick");

  const { places, width } = layOut(present, turn.depth);
  const deepest = Math.max(4, ...places.map(([, depth]) => depth));
  const across = { range: /** @type {Point} */ ([-0.03 * width, 1.03 * width]), label: "", bare: true };
  const tree = new Plot(step.section, "tree", across, { range: [deepest + 0.5, -0.6], label: "depth", whole: true }, TALLEST - 32);
  tree.box(across.range, [turn.depth - 0.45, turn.depth + 0.45], "shade blue");
  tree.lines(present.slice(1).map((index) => [places[nodes[index].parent ?? 0], places[index]]), "line thin soft");

  const involved = [...turn.P.map((leaf) => leaf.point), ...turn.V].map((number) => points[number - 1]);
  const edge = 1.2 * Math.max(...[...involved, ...front].flatMap(({ f }) => point(f)));
  /** @type {Point} */
  const range = [-edge / 25, edge];
  const space = new Plot(step.section, "objectives", { range, label: "f₁" }, { range, label: "f₂" }, TALLEST);
  space.lines([front.map(({ f }) => point(f))], "broad green");
  const [left, right] = point(nodes[turn.P[0]?.node ?? 0].cell[0]).map((x) => partition.place([x, 0])[0]);
  return [
    { plot: partition, room: right - left, at: (index) => point(points[nodes[index].point - 1].x) },
    { plot: tree, room: Infinity, at: (index) => places[index] },
    { plot: space, room: Infinity, at: (index) => point(points[nodes[index].point - 1].f) },
  ];
}

/** @param {ExplainedIteration} turn */
function fillTable(turn) {
  table.replaceChildren();
  for (const leaf of turn.P) {
    const row = append(table, "tr");
    [row.dataset.node, row.tabIndex] = [String(leaf.node), leaf === turn.P[0] ? 0 : -1];
    for (const text of [String(leaf.point), ...points[leaf.point - 1].f]) append(row, "td", text);
    append(row, "td", reason(leaf)).className = leaf.rival ? "bad" : "";
  }
}

step.start(() => {
  const turn = step.chosen("t", iterations, ({ t }) => t);
  const { t, sweep, depth, hmax, evaluations, P, V, Q } = turn;
  step.show({ t, sweep, depth, hmax, evaluations, P: setText(P.map((leaf) => leaf.point)), V: setText(V), Q: setText(Q) });
  step.when(P.length ? "busy" : "idle");
  fillTable(turn);

  const present = [...nodes.keys()].filter((index) => nodes[index].created <= t);
  const nodeOf = (/** @type {number} */ number) =>
    nodes.findLastIndex((node) => node.point === number && node.expanded !== null && node.expanded <= t);
  const views = drawViews(turn, present);
  const size = P.length > 60 ? 2.2 : P.length > FEW ? 3.2 : 5;
  const mark = (/** @type {number} */ index, /** @type {string} */ look, radius = size) =>
    views.filter(({ plot, at }) => plot.holds(at(index))).map(({ plot, room, at }) => {
      const marker = plot.mark(at(index), look, look.includes("ring") ? radius : Math.min(radius, Math.max(1.2, room / 2.8)));
      marker.setAttribute("data-node", String(index));
      return marker;
    });
  for (const index of present) mark(index, "solid soft", present.length > 100 ? 1.3 : 2.2);
  for (const { node } of P.filter(({ rival }) => rival)) mark(node, "cross line red", 0.85 * size);
  for (const { node } of P.filter(({ rival }) => !rival)) mark(node, "solid blue");
  for (const { plot, at } of views.filter(({ room }) => room > 17 && P.length <= FEW)) {
    plot.number(P.map((leaf) => [at(leaf.node), leaf.point]));
  }

  /** @type {Element[]} */
  let rings = [];
  pick = (index) => {
    rings.forEach((ring) => ring.remove());
    for (const row of table.rows) row.classList.toggle("picked", row.dataset.node === String(index));
    about.textContent = index === undefined ? "Point at a node, or a row of the table, to find it in all three pictures." : describe(index, turn);
    if (index === undefined) return;
    const rival = P.find(({ node }) => node === index)?.rival;
    rings = [...mark(index, "ring line pick", 10), ...(rival ? mark(nodeOf(rival.point), "ring line dotted pick", 10) : [])];
    if (rival) about.append(" The dotted ring marks that point.");
  };
  pick();
});

for (const kind of ["pointerover", "focusin"]) {
  step.section.addEventListener(kind, ({ target }) => {
    const node = target instanceof Element ? target.closest("[data-node]") : null;
    if (node) pick(Number(node.getAttribute("data-node")));
  });
}
table.addEventListener("keydown", (event) => {
  const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!by || !(event.target instanceof HTMLTableRowElement)) return;
  event.preventDefault();
  const next = table.rows[event.target.sectionRowIndex + by];
  if (!next) return;
  [event.target.tabIndex, next.tabIndex] = [-1, 0];
  next.focus();
});
