// The figures of a report: a panel per instance, with the values at the iteration that is pointed at.

import { append, draw, find, findAll, log, offerThemes, pageData } from "../page/page.js";
import { Plot, marker } from "../page/plot.js";

/**
 * A step function up to `end`, given where it changes. A line with no group is always shown.
 * @typedef {{ name: string, kind: "measure" | "bound" | "level" | "floor", measure: number, group: number | null, end: number,
 *   steps: [number, string][], violation: [number, string] | null }} Line
 * @typedef {{ title: string, stops: number[], lines: Line[] }} Panel
 */
/**
 * @type {{ measures: string[], groups: string[], axes: { name: string, panels: Panel[] }[],
 *   opening: { losses: boolean, axis: number, group: number | null } }}
 */
const { measures, groups, axes, opening } = pageData();

const COLOURS = ["blue", "red", "green", "purple", "gold", "soft"];
const SHAPES = ["round", "square", "triangle", "diamond", "star"];
/** The choice of measure that draws them all together, as the paper does. Each then needs a colour of its own. */
const ALL = measures.length;
const isComparison = axes[0].panels[0].lines.some(({ kind, group }) => kind === "measure" && group !== null);

const [measureList, axisList] = ["#measure", "#axis"].map((id) => find(document, id, HTMLSelectElement));
const canShowAll = !isComparison && measures.length <= COLOURS.length;
for (const name of canShowAll ? [...measures, "the losses and ε"] : measures) append(measureList, "option", name);
for (const { name } of axes) append(axisList, "option", name);
measureList.selectedIndex = canShowAll && opening.losses ? ALL : 0;
axisList.selectedIndex = opening.axis;
const switches = groups.map((name, group) => {
  const input = Object.assign(document.createElement("input"), { type: "checkbox", autocomplete: "off" });
  input.checked = opening.group === null || opening.group === group;
  input.disabled = !axes[0].panels.some(({ lines }) => lines.some((line) => line.group === group));
  append(find(document, "#groups", HTMLElement), "label", input, input.disabled ? `${name} (no bound here)` : name);
  return input;
});

const showsAll = () => measureList.selectedIndex === ALL;

/**
 * Pattern 0 is solid. The others are all different: dashes of three lengths, then the same with ever more dots between.
 * @param {number} index
 */
function dashes(index) {
  return index === 0 ? "none" : `${[7, 14, 3.5][(index - 1) % 3]} 3${" 1.5 3".repeat(Math.floor((index - 1) / 3))}`;
}

/**
 * A line's colour, dashes and markers. No two lines of a panel have the same colour and dashes.
 * @param {Line} line
 */
function look({ kind, group, measure }) {
  if (kind === "level" || kind === "floor") return { colour: kind === "floor" ? "soft" : "", dash: "1.5 3", shape: "" };
  // With all measures together the colour tells the measure, and otherwise the group.
  const index = showsAll() ? (measure + ALL - 1) % ALL : group;
  const [colour, isBound] = [index === null ? "" : COLOURS[index % COLOURS.length], kind === "bound"];
  const shape = isBound || index === null ? "" : `${colour} ${SHAPES[index % SHAPES.length]} solid`;
  if (group === null) return { colour, dash: dashes(0), shape };
  return { colour, dash: dashes(isComparison ? 2 * Math.floor(group / COLOURS.length) + Number(isBound) : group + 1), shape };
}

/**
 * Gives a path the look of a line.
 * @param {Element} path
 * @param {Line} line
 */
function style(path, line) {
  const { colour, dash } = look(line);
  path.setAttribute("class", `line ${colour} ${line.kind === "measure" ? "" : "fine"}`);
  path.setAttribute("stroke-dasharray", dash);
  return path;
}

/** @param {Line} line */
function nameOf({ kind, name, measure }) {
  if (kind === "measure" && !isComparison) return `${name} ${measures[measure]}`;
  return kind === "bound" && showsAll() ? `${name}: ${measures[measure]}` : name;
}

/** @param {Element} parent */
function addSample(parent) {
  return draw(parent, "svg", { viewBox: "-21 -7 42 14", class: "sample", "aria-hidden": "true" });
}

/**
 * Appends a sample of a line, and its name.
 * @param {Element} parent
 * @param {Line} line
 */
function addKey(parent, line) {
  const [sample, { shape }] = [addSample(parent), look(line)];
  style(draw(sample, "path", { d: "M-20 0H20" }), line);
  if (shape) marker(sample, [0, 0], shape, 4);
  parent.append(nameOf(line));
}

/**
 * @param {Line} line
 * @param {number} x
 */
function valueAt({ steps, end }, x) {
  return x > end ? undefined : steps.findLast(([start]) => start <= x)?.[1];
}

/**
 * The logarithm of a value, or of the upper end of a range.
 * @param {string} value
 */
function height(value) {
  return log(value.slice(value.lastIndexOf(" ") + 1));
}

/**
 * The heights to show. A bound far from every measure leaves the frame, so that it cannot flatten them.
 * @param {Line[]} lines
 * @returns {[number, number]}
 */
function fit(lines) {
  const extent = (/** @type {Line[]} */ some) => {
    const heights = some.flatMap(({ steps }) => steps.map(([, value]) => height(value))).filter(Number.isFinite);
    return heights.length ? [Math.min(...heights), Math.max(...heights)] : undefined;
  };
  const all = extent(lines) ?? [-1, 0];
  const [low, high] = extent(lines.filter(({ kind }) => kind === "measure")) ?? all;
  const reach = Math.max(2, (high - low) / 2);
  const [bottom, top] = [Math.max(all[0], low - reach), Math.min(all[1], high + 2 * reach)];
  const margin = Math.max(0.06 * (top - bottom), (2.1 - (top - bottom)) / 2);
  return [bottom - margin, top + margin];
}

/** One instance's figure, and the table of values under it. */
class View {
  /** @param {number} index */
  constructor(index) {
    this.index = index;
    this.figure = append(find(document, "#panels", HTMLElement), "figure");
    append(this.figure, "h3", this.panel.title);
    this.holder = Object.assign(append(this.figure, "div"), { tabIndex: 0, role: "slider" });
    this.holder.dataset.figure = "panel";
    this.table = Object.assign(append(this.figure, "table"), { className: "values" });
    this.stop = Infinity;
    /** @type {Line[]} */
    this.lines = [];
    this.holder.addEventListener("keydown", (event) => {
      const stop = { ArrowLeft: this.stop - 1, ArrowRight: this.stop + 1, Home: 0, End: Infinity }[event.key];
      if (stop === undefined) return;
      event.preventDefault();
      this.read(stop);
    });
    this.holder.addEventListener("pointermove", (event) => this.follow(event));
    this.holder.addEventListener("pointerdown", (event) => this.follow(event));
  }

  get panel() {
    return axes[axisList.selectedIndex].panels[this.index];
  }

  /** @param {PointerEvent} event */
  follow({ clientX }) {
    const { plot } = this;
    const scale = find(this.holder, "svg", SVGSVGElement).getScreenCTM();
    if (!plot || !scale) return;
    const distances = this.panel.stops.map((x) => Math.abs(scale.a * plot.place([log(x), 0])[0] + scale.e - clientX));
    this.read(distances.indexOf(Math.min(...distances)));
  }

  redraw() {
    const [{ title, stops, lines }, chosen, axis] = [this.panel, measureList.selectedIndex, axisList.value];
    // The floor is one for ε alone, so it is kept apart from the losses.
    const isChosen = (/** @type {Line} */ { kind, measure }) => (showsAll() ? kind !== "floor" : measure === chosen);
    this.lines = lines.filter((line) => isChosen(line) && (line.group === null || switches[line.group].checked));
    const [range, end] = [fit(this.lines), Math.max(log(stops.at(-1) ?? 1), 1)];
    const plot = new Plot(this.figure, "panel", { range: [0, end * 1.02], label: axis, log: true }, { range, label: measureList.value, log: true }, 240);
    const level = (/** @type {string} */ value) => (height(value) === -Infinity ? range[0] : height(value));
    for (const [place, line] of this.lines.entries()) {
      const { colour, shape } = look(line);
      const points = line.steps.map(([x, value]) => /** @type {[number, number]} */ ([log(x), level(value)]));
      style(plot.steps(points.filter(([, y]) => !Number.isNaN(y)), "", log(line.end)), line).setAttribute("data-line", line.name);
      for (const third of shape ? [0, 1, 2] : []) {
        const x = (log(line.end) * (third + (place + 1) / (this.lines.length + 1))) / 3;
        const y = points.findLast(([start]) => start <= x)?.[1];
        if (y !== undefined && plot.holds([x, y])) plot.mark([x, y], shape, 3.8);
      }
      if (line.violation) plot.mark([log(line.violation[0]), level(line.violation[1])], `ring line ${colour}`, 8);
    }
    this.plot = plot;
    Object.assign(this.holder, { ariaLabel: `${title}: ${axis}`, ariaValueMin: stops[0], ariaValueMax: stops.at(-1) });
    this.read(this.stop);
  }

  /** @param {number} stop */
  read(stop) {
    this.stop = Math.max(0, Math.min(this.panel.stops.length - 1, stop));
    const x = this.panel.stops[this.stop];
    this.cursor?.remove();
    this.cursor = this.plot?.upright(log(x), "line thin soft");
    this.table.replaceChildren();
    append(append(append(this.table, "thead"), "tr"), "th", `${axisList.value} = ${x}`).colSpan = 2;
    const body = append(this.table, "tbody");
    for (const line of this.lines) {
      const row = append(body, "tr");
      addKey(append(row, "th"), line);
      append(row, "td", valueAt(line, x) ?? "–");
    }
    const spoken = this.lines.map((line) => `${nameOf(line)} ${valueAt(line, x) ?? "none"}`);
    Object.assign(this.holder, { ariaValueNow: x, ariaValueText: [x, ...spoken].join(", ") });
  }
}

const views = axes[0].panels.map((_, index) => new View(index));

function redraw() {
  views.forEach((view) => view.redraw());
  const [legend, lines] = [find(document, "#legend", HTMLElement), views.flatMap((view) => view.lines)];
  legend.replaceChildren();
  for (const line of new Map(lines.map((line) => [`${line.group} ${nameOf(line)}`, line])).values()) addKey(append(legend, "span"), line);
  if (lines.some(({ violation }) => violation)) {
    const key = append(legend, "span");
    marker(addSample(key), [10, 0], "line", 6);
    key.append("first violation");
  }
}

/** Shows the violation that the address names, as `#ring-panel-group-measure`: its measure and bound alone, at its iteration. */
function showRing() {
  const [panel, group, measure] = /^#ring-(\d+)-(\d+)-(\d+)$/.exec(location.hash)?.slice(1).map(Number) ?? [];
  const ringed = () => views[panel]?.panel.lines.find((line) => line.group === group && line.measure === measure && line.violation);
  if (!ringed()) return;
  measureList.selectedIndex = measure;
  axisList.selectedIndex = 0;
  switches.forEach((input, index) => (input.checked = index === group));
  redraw();
  const view = views[panel];
  view.read(view.panel.stops.indexOf(ringed()?.violation?.[0] ?? 1));
  view.figure.scrollIntoView({ block: "center" });
  view.holder.focus();
}

axisList.addEventListener("input", () => views.forEach((view) => (view.stop = Infinity)));
find(document, ".controls", HTMLElement).addEventListener("input", redraw);
addEventListener("resize", redraw);
addEventListener("hashchange", showRing);
for (const link of findAll(document, "#violations a")) {
  // The address does not change when the same link is followed twice.
  link.addEventListener("click", () => link.getAttribute("href") === location.hash && showRing());
}
offerThemes();
redraw();
showRing();
