// The figures of a report: a panel per instance, with the values at the iteration that is pointed at.

import { append, draw, find, log, offerThemes, pageData } from "../page/page.js";
import { Plot, marker } from "../page/plot.js";

/**
 * A step function up to `end`, given where it changes. A line with no group is always shown.
 * @typedef {{ name: string, kind: "measure" | "bound" | "level", measure: number, group: number | null, end: number,
 *   steps: [number, string][], violation: [number, string] | null }} Line
 * @typedef {{ title: string, stops: number[], lines: Line[] }} Panel
 */
/** @type {{ axis: string, measures: string[], groups: string[], panels: Panel[] }} */
const { axis, measures, groups, panels } = pageData();

const COLOURS = ["blue", "red", "green", "purple", "soft", "gold"];
const SHAPES = ["round", "square", "triangle", "diamond", "star"];
const controls = find(document, ".controls", HTMLElement);

/**
 * The classes of a line and of its markers. Groups differ in shape as well as in colour.
 * @param {Pick<Line, "kind" | "group">} line
 */
function look({ kind, group }) {
  const colour = group === null ? "" : COLOURS[group % COLOURS.length];
  const stroke = `line ${colour} ${{ measure: "", bound: "dashed fine", level: "dotted fine" }[kind]}`;
  return { stroke, shape: group === null ? "" : `${colour} ${SHAPES[group % SHAPES.length]} ${kind === "bound" ? "hollow" : "solid"}` };
}

/**
 * @param {Element} parent
 * @param {Pick<Line, "kind" | "group">} line
 */
function drawSample(parent, line) {
  const svg = draw(parent, "svg", { viewBox: "-21 -7 42 14", class: "sample", "aria-hidden": "true" });
  const { stroke, shape } = look(line);
  draw(svg, "path", { d: "M-20 0H20", class: stroke });
  if (shape) marker(svg, [0, 0], shape, 4);
}

/**
 * @param {string} list
 * @param {string} type
 * @param {boolean} checked
 */
function addChoice(list, type, checked) {
  const label = append(find(controls, `#${list}`, HTMLElement), "label");
  return { label, input: Object.assign(append(label, "input"), { type, name: list, checked, autocomplete: "off" }) };
}

/** The first measure with a violation, which is shown at the start. */
const opening = Math.max(0, measures.findIndex((_, index) => panels.some(({ lines }) => lines.some((line) => line.measure === index && line.violation))));
const radios = measures.map((name, index) => {
  const { label, input } = addChoice("measures", "radio", index === opening);
  label.append(name);
  return input;
});
const switches = groups.map((name, group) => {
  const { label, input } = addChoice("groups", "checkbox", true);
  const isMeasured = panels[0].lines.some((line) => line.group === group && line.kind === "measure");
  drawSample(label, { kind: isMeasured ? "measure" : "bound", group });
  label.append(name);
  return input;
});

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
  /** @param {Panel} panel */
  constructor(panel) {
    this.panel = panel;
    this.figure = append(find(document, "#panels", HTMLElement), "figure");
    append(this.figure, "h3", panel.title);
    this.holder = Object.assign(append(this.figure, "div"), { tabIndex: 0, role: "slider", ariaLabel: `${panel.title}: ${axis}` });
    Object.assign(this.holder, { ariaValueMin: panel.stops[0], ariaValueMax: panel.stops.at(-1) }).dataset.figure = "panel";
    this.table = Object.assign(append(this.figure, "table"), { className: "values" });
    this.stop = panel.stops.length - 1;
    /** @type {Line[]} */
    this.lines = [];
    this.holder.addEventListener("keydown", (event) => {
      const stop = { ArrowLeft: this.stop - 1, ArrowRight: this.stop + 1, Home: 0, End: Infinity }[event.key];
      if (stop === undefined) return;
      event.preventDefault();
      this.read(Math.max(0, Math.min(panel.stops.length - 1, stop)));
    });
    this.holder.addEventListener("pointermove", (event) => this.follow(event));
    this.holder.addEventListener("pointerdown", (event) => this.follow(event));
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
    const chosen = radios.findIndex(({ checked }) => checked);
    this.lines = this.panel.lines.filter(({ measure, group }) => measure === chosen && (group === null || switches[group].checked));
    const [range, end] = [fit(this.lines), Math.max(log(this.panel.stops.at(-1) ?? 1), 1)];
    const plot = new Plot(this.figure, "panel", { range: [0, end * 1.02], label: axis, log: true }, { range, label: measures[chosen], log: true }, 270);
    const level = (/** @type {string} */ value) => (height(value) === -Infinity ? range[0] : height(value));
    for (const line of this.lines) {
      const { stroke, shape } = look(line);
      const points = line.steps.map(([x, value]) => /** @type {[number, number]} */ ([log(x), level(value)]));
      plot.steps(points.filter(([, y]) => !Number.isNaN(y)), stroke, log(line.end)).setAttribute("data-line", line.name);
      for (const third of shape ? [0, 1, 2] : []) {
        const x = (log(line.end) * (third + ((line.group ?? 0) + 1) / (groups.length + 1))) / 3;
        const y = points.findLast(([start]) => start <= x)?.[1];
        if (y !== undefined && plot.holds([x, y])) plot.mark([x, y], shape, 3.8);
      }
      if (line.violation) plot.mark([log(line.violation[0]), level(line.violation[1])], `ring ${stroke.replace("dashed", "")}`, 8);
    }
    this.plot = plot;
    this.read(this.stop);
  }

  /** @param {number} stop */
  read(stop) {
    const x = this.panel.stops[(this.stop = stop)];
    this.cursor?.remove();
    this.cursor = this.plot?.upright(log(x), "line thin soft");
    this.table.replaceChildren();
    append(this.table, "caption", `${axis} = ${x}`);
    const body = append(this.table, "tbody");
    for (const line of this.lines) {
      const row = append(body, "tr");
      const name = append(row, "th");
      drawSample(name, line);
      name.append(line.name);
      append(row, "td", valueAt(line, x) ?? "–");
    }
    const spoken = this.lines.map((line) => `${line.name} ${valueAt(line, x) ?? "none"}`);
    Object.assign(this.holder, { ariaValueNow: x, ariaValueText: [x, ...spoken].join(", ") });
  }
}

const views = panels.map((panel) => new View(panel));
const redraw = () => views.forEach((view) => view.redraw());
controls.addEventListener("input", redraw);
addEventListener("resize", redraw);
offerThemes();
redraw();
