// A run, iteration by iteration: the pictures, the sets P, V and Q, and the cell that is chosen in any of them.

import { append, find, findAll } from "../page/page.js";
import { script } from "./axes.js";
import { describeCell } from "./card.js";
import { FEW, OBJECTIVE_LOOKS, drawMeasures, drawObjectives, drawPartition, drawTree, drawnObjectives, focusDepth, markCells } from "./pictures.js";

/** @typedef {import("./data.js").Scene} Scene */
/** @typedef {import("./data.js").View} View */
/** @typedef {import("./pictures.js").Picture} Picture */

/** How near a mark a click or a tap must be, in the units of a picture. */
const REACH = 26;

/** @param {number[]} members */
function setText(members) {
  const listed = members.slice(0, members.length > FEW ? 3 : FEW).join(", ");
  return members.length > FEW ? `{${listed}, …} (${members.length})` : `{${listed}}`;
}

/**
 * @param {HTMLTableSectionElement} table
 * @param {View} view
 */
function fillLeaves(table, { scene, turn }) {
  table.replaceChildren();
  for (const [id, rival] of turn.P) {
    const { point, expanded } = scene.cells[id];
    const row = append(table, "tr");
    [row.dataset.cell, row.tabIndex] = [String(id), id === turn.P[0][0] ? 0 : -1];
    append(row, "td", String(point));
    for (let j = 0; j < scene.m; j++) append(row, "td", scene.points[point - 1].f_text[j] ?? "failed");
    const reason = rival ? `${rival.equal ? "ties with" : "dominated by"} ${rival.point}${rival.above ? ", kept from above" : ""}` : "not chosen";
    append(row, "td", expanded === turn.t ? "✓ expanded" : `✗ ${reason}`).className = expanded === turn.t ? "" : "bad";
  }
}

/**
 * Each measure after this iteration, beside its bound.
 * @param {View} view
 */
function measuresText(view) {
  const { measures, m } = view.scene;
  const text = (/** @type {number} */ index) => {
    const [value, bound] = [measures[index].value, measures[index].bound].map((steps) => steps.findLast(([t]) => t <= view.turn.t)?.[1]);
    const name = index === m ? "ε" : `The loss of f${script(index + 1)}`;
    return `${name} is ${value?.startsWith("[") ? "in " : ""}${value}${bound ? ` (bound ${bound})` : ""}.`;
  };
  return [m, ...drawnObjectives(view)].map(text).join(" ");
}

/**
 * Adds the parts that depend on the problem, and takes away those that it has no use for.
 * @param {HTMLElement} section
 * @param {Scene} scene
 */
function fitStage(section, scene) {
  const { n, m, front, measures, levels } = scene;
  const has = {
    partition: n <= 2, objectives: m === 2, plane: n <= 2 || m === 2, measures: measures.length > 0, bounds: measures.some(({ bound }) => bound.length),
    graphs: scene.graphs.length > 0, levels: levels.length > 0, optimal: levels.length > 0 || scene.cells[0].optimal[0],
    front: front.is_curve, "longer-run": !front.is_curve && front.samples.length > 0 && (n === 2 || m === 2),
    sweeps: scene.iterations[0].hmax !== null, kept: scene.iterations.some(({ V }) => V.length),
  };
  for (const [name, isThere] of Object.entries(has)) {
    if (!isThere) findAll(section, `[data-needs="${name}"]`).forEach((part) => part.remove());
  }
  const names = Array.from({ length: m }, (_, j) => `f${script(j + 1)}`);
  for (const [j, name] of names.entries()) {
    find(section, "thead th:last-child", HTMLElement).before(Object.assign(document.createElement("th"), { textContent: name }));
    section.querySelector("select")?.add(new Option(name, String(j), false, j === scene.objective));
  }
  for (const caption of findAll(section, "[data-objectives]")) {
    (m <= OBJECTIVE_LOOKS.length ? names : ["the chosen objective"]).forEach((name, index) => {
      append(caption, "span", `${caption.dataset.objectives}${name}`).dataset.key = `line fine ${OBJECTIVE_LOOKS[index]}`;
    });
  }
}

/**
 * The cell that a click on a picture means. In the partition it is the member of P or the leaf around the click, and
 * elsewhere the one with the nearest mark.
 * @param {Picture} picture
 * @param {View} view
 * @param {MouseEvent} click
 */
function cellAt({ name, plot, at }, { scene, turn }, click) {
  const toPicture = plot.above instanceof SVGGraphicsElement ? plot.above.getScreenCTM()?.inverse() : undefined;
  const { x, y } = new DOMPoint(click.clientX, click.clientY).matrixTransform(toPicture);
  // Of the cells that share a place, one of P comes first, and then the deepest.
  const cells = [...turn.P.map(([id]) => scene.cells[id]), ...scene.cells.filter(({ created }) => created <= turn.t).reverse()];
  if (name === "partition") {
    return cells.find(({ sides: [xs, ys = plot.axes.y.range] }) => {
      const [[left, bottom], [right, top]] = [plot.place([xs[0], ys[0]]), plot.place([xs[1], ys[1]])];
      return left <= x && x <= right && top <= y && y <= bottom;
    });
  }
  const distances = cells.map((cell) => Math.min(...at(cell).map((point) => plot.place(point)).map(([u, v]) => Math.hypot(u - x, v - y))));
  return cells[distances.indexOf(distances.reduce((least, distance) => Math.min(least, distance), REACH))];
}

/**
 * Shows a run on the stage of a step.
 * @param {import("./step.js").Step} step
 * @param {Scene} scene
 */
export function showRun(step, scene) {
  const { section } = step;
  fitStage(section, scene);
  const [table, card] = [find(section, "tbody", HTMLTableSectionElement), find(section, ".card", HTMLElement)];
  const [number, slider, select] = [step.input("cell"), step.input("t"), section.querySelector("select")];
  number.max = String(scene.cells.length - 1);
  /** @type {View} */
  let view;
  /** @type {Picture[]} */
  let pictures = [];

  step.start(() => {
    const turn = step.chosen("t", scene.iterations, ({ t }) => t);
    const isNewTurn = turn !== view?.turn;
    const objective = select?.value ? Number(select.value) : null;
    view = { scene, turn, objective, chosen: scene.cells[number.valueAsNumber], isZoomed: step.input("zoom").checked };
    const { t, sweep, depth, hmax, evaluations, P, V, Q } = turn;
    step.show({ t, sweep, depth, hmax, evaluations, P: setText(P.map(([id]) => scene.cells[id].point)), V: setText(V), Q: setText(Q) });
    step.show({ focus: focusDepth(view) });
    step.when(P.length ? "" : "idle", objective === null ? "" : "shaded", view.chosen ? "chosen" : "");
    if (isNewTurn) fillLeaves(table, view);
    for (const row of table.rows) row.classList.toggle("picked", row.dataset.cell === number.value);
    card.classList.toggle("open", Boolean(view.chosen));
    describeCell(find(card, ".about", HTMLElement), view);

    const present = scene.cells.filter(({ created }) => created <= t);
    pictures = [drawTree(section, view, present)];
    if (scene.n <= 2) pictures.push(drawPartition(section, view, present));
    if (scene.m === 2) pictures.push(drawObjectives(section, view));
    for (const picture of pictures) markCells(picture, view, present);
    if (!scene.measures.length) return;
    drawMeasures(section, view);
    find(section, ".measured", HTMLElement).textContent = measuresText(view);
  });

  /** Chooses a cell, and goes on to the iteration that makes it if it does not exist yet. */
  const choose = (/** @type {number} */ id) => {
    number.value = id < 0 ? "" : String(id);
    slider.valueAsNumber = Math.max(slider.valueAsNumber, (scene.cells[id]?.created ?? 0) - 1);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  };
  section.addEventListener("click", (click) => {
    if (!(click.target instanceof Element)) return;
    const link = click.target.closest("[data-cell]");
    const name = click.target.closest("[data-figure]")?.getAttribute("data-figure");
    const picture = pictures.find((picture) => picture.name === name);
    if (picture) return choose(cellAt(picture, view, click)?.id ?? -1);
    if (!(link instanceof HTMLElement)) return;
    const [wasFocused, { objective }] = [card.contains(link) && click.detail === 0, link.dataset];
    if (select && objective) select.value = objective;
    choose(Number(link.dataset.cell));
    if (wasFocused) number.focus();
    if (objective) find(section, ".stage", HTMLElement).scrollIntoView();
  });
  table.addEventListener("keydown", (event) => {
    const by = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
    if (by === undefined || !(event.target instanceof HTMLTableRowElement)) return;
    event.preventDefault();
    const next = table.rows[event.target.sectionRowIndex + by] ?? event.target;
    event.target.tabIndex = -1;
    next.tabIndex = 0;
    next.focus();
    choose(Number(next.dataset.cell));
  });
}
