// What is known of the chosen cell, in words.

import { append } from "../page/page.js";
import { script } from "./axes.js";

/** @typedef {import("./data.js").Scene} Scene */
/** @typedef {import("./data.js").Cell} Cell */

/**
 * A point or a vector of `length` numbers, of which only the first few may be given.
 * @param {(string | number)[]} numbers
 */
function tuple(numbers, length = numbers.length) {
  return length === 1 ? String(numbers[0]) : `(${numbers.join(", ")}${length > numbers.length ? ", …" : ""})`;
}

/**
 * A button that chooses a cell.
 * @param {number} id
 */
function cellButton(id, text = `cell ${id}`) {
  const button = Object.assign(document.createElement("button"), { type: "button", className: "link", textContent: text });
  button.dataset.cell = String(id);
  return button;
}

/**
 * @param {Scene} scene
 * @param {Cell} cell
 * @returns {(string | Node)[]}
 */
function rankWords(scene, { rank, rivals, unmade_rivals: unmade }) {
  if (!rank) return ["Its rank is not known."];
  const [least, most] = rank;
  const title = Object.assign(document.createElement("b"), { textContent: least === most ? `Rank ${most}.` : `Rank between ${least} and ${most}.` });
  const listed = rivals.length + unmade.length;
  if (!listed) return [title, most === "0" ? " No cell of the full tree beats it." : ""];
  const centres = unmade.map((index) => scene.unmade[index].x).filter(({ length }) => length === scene.n);
  const places = centres.slice(0, 3).map((centre) => tuple(centre.map((x) => Number(x.toPrecision(4)))));
  const where = places.length ? `, ${unmade.length > places.length ? "such as those " : ""}at ${places.join(", ")}` : "";
  const made = rivals.map((id) => cellButton(id, rivals.length > 4 ? String(id) : `cell ${id} (point ${scene.cells[id].point})`));
  const parts = [...made, ...(unmade.length ? [`${unmade.length} that the run has not made${where}`] : [])];
  const joined = parts.flatMap((part, index) => [index ? (index === parts.length - 1 ? " and " : ", ") : "", part]);
  return [title, String(listed) === most ? " It is beaten by " : " Those that beat it include ", rivals.length > 4 ? "the cells " : "", ...joined, "."];
}

/**
 * @param {Scene} scene
 * @param {number} id
 */
function timeWords({ cells, iterations, horizon }, id) {
  const { parent, due, expanded } = cells[id];
  const visits = iterations.filter(({ t, P }) => t !== expanded && P.some(([leaf]) => leaf === id)).map(({ t }) => t);
  const waits = visits.length > 6 ? `${visits.slice(0, 5).join(", ")}, … (${visits.length} visits)` : visits.join(", ");
  const parentDue = parent === null ? null : cells[parent].due;
  const after = parentDue === null ? "" : ` (its parent by ${parentDue})`;
  return [
    due !== null ? `Due by iteration ${due}${after}.` : horizon === null ? "" : `Not known to be due by iteration ${horizon}.`,
    visits.length ? `Passed over at t = ${waits}.` : "",
    expanded === null ? `Still a leaf after iteration ${iterations.length}.` : `Expanded in iteration ${expanded}.`,
  ].filter(Boolean).join(" ");
}

/**
 * @param {Scene} scene
 * @param {Cell} cell
 * @param {number} j
 */
function optimalWords(scene, { depth, near_optimal: near, optimal }, j) {
  const [f, delta] = [`f${script(j + 1)}`, scene.levels[depth]?.[j].delta];
  const status = near[j] === null ? "Not known to be near-optimal" : near[j] ? "Near-optimal" : "Not near-optimal";
  return [delta ? `${status} for ${f}, where δ = ${delta}.` : "", optimal[j] ? `It holds a minimiser of ${f}.` : ""].join(" ").trim();
}

/**
 * Fills `card` with the sentences about the chosen cell.
 * @param {HTMLElement} card
 * @param {import("./data.js").View} view
 */
export function describeCell(card, { scene, chosen, objective }) {
  card.replaceChildren();
  if (!chosen) {
    append(card, "p", "Choose a cell in a picture or in the table, to see which cells beat it and when it is due.").className = "hint";
    return;
  }
  const { parent, depth, point, created } = chosen;
  const { x_text: x, f_text: f } = scene.points[point - 1];
  const origin = parent === null ? ["The root."] : [`Depth ${depth}, cut from `, cellButton(parent), ` in iteration ${created}.`];
  append(card, "p", ...origin, ` Its centre is point ${point}, at ${tuple(x, scene.n)}, ${f.length ? `where f = ${tuple(f)}` : "which has no value"}.`);
  append(card, "p", ...rankWords(scene, chosen));
  append(card, "p", timeWords(scene, chosen.id));
  if (objective !== null) append(card, "p", optimalWords(scene, chosen, objective));
}
