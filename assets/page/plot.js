// Axes and marks. Positions come from the data; nothing here knows what they mean.

import { draw, find, findAll, log } from "./page.js";

/** @typedef {[number, number]} Point */
/**
 * On a `log` axis the range and all coordinates are decimal logarithms. A `whole` axis has whole ticks, and a
 * `bare` one has none. The `margin` of an upright axis is the room for its ticks and label, to align two plots.
 * @typedef {{ range: Point, label: string, log?: boolean, whole?: boolean, bare?: boolean, margin?: number }} Axis
 */

/** Outlines around the origin, of radius about 1. */
const OUTLINES = /** @type {Record<string, number[]>} */ ({
  triangle: [0, -1.3, 1.2, 0.8, -1.2, 0.8],
  square: [-0.9, -0.9, 0.9, -0.9, 0.9, 0.9, -0.9, 0.9],
  diamond: [0, -1.3, 1.3, 0, 0, 1.3, -1.3, 0],
  cross: [-1, -1, 1, 1, 0, 0, 1, -1, -1, 1, 0, 0],
  star: [0, -1.4, 0.35, -0.45, 1.33, -0.43, 0.55, 0.2, 0.82, 1.13, 0, 0.6, -0.82, 1.13, -0.55, 0.2, -1.33, -0.43, -0.35, -0.45],
});

/**
 * A marker. `look` holds its classes, one of which may name an outline; otherwise it is round.
 * @param {Element} parent
 * @param {Point} at
 * @param {string} look
 * @param {number} radius
 */
export function marker(parent, [x, y], look, radius) {
  const outline = look.split(" ").map((name) => OUTLINES[name]).find(Boolean);
  if (!outline) return draw(parent, "circle", { cx: x, cy: y, r: radius, class: look });
  const points = outline.map((offset, index) => (index % 2 ? y : x) + offset * radius).join(" ");
  return draw(parent, "polygon", { points, class: look });
}

/**
 * Round coordinates within the axis, at most `most` or so.
 * @param {Axis} axis
 * @param {number} most
 */
function ticks(axis, most) {
  if (axis.bare) return [];
  const [low, high] = [Math.min(...axis.range), Math.max(...axis.range)];
  const least = Math.max((high - low) / most, axis.log || axis.whole ? 1 : 0);
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((multiple) => multiple * decade >= least) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(10)));
}

/**
 * @param {Element} text
 * @param {Axis} axis
 * @param {number} tick
 */
function nameTick(text, axis, tick) {
  const signed = (/** @type {number} */ number) => String(number).replace("-", "−");
  const isPower = axis.log && axis.range.some((end) => Math.abs(end) > 3.5);
  text.textContent = isPower ? "10" : signed(axis.log ? Number(`1e${tick}`) : tick);
  if (isPower) draw(text, "tspan", { dy: -5, "font-size": 10.5 }).textContent = signed(tick);
}

/** A pair of axes that fills the width of a figure, and replaces what was drawn there. */
export class Plot {
  /**
   * @param {ParentNode} section
   * @param {string} name The figure's `data-figure`.
   * @param {Axis} x
   * @param {Axis} y
   * @param {number} tallest The greatest height, in sixteenths of a rem.
   */
  constructor(section, name, x, y, tallest = 350) {
    const holder = find(section, `[data-figure="${name}"]`, HTMLElement);
    const width = (16 * holder.clientWidth) / parseFloat(getComputedStyle(document.documentElement).fontSize);
    const exponent = String(Math.round(Math.max(...y.range.map(Math.abs))));
    const [left, top, bottom] = [y.margin ?? (y.log ? 52 + 7 * exponent.length : y.whole ? 40 : 52), 8, x.bare ? 8 : 40];
    this.axes = { x, y };
    this.width = Math.max(width - left - 19, 50);
    this.height = Math.min(this.width, tallest - top - bottom);
    holder.replaceChildren();
    const viewBox = `${-left} ${-top} ${width} ${this.height + top + bottom}`;
    const svg = draw(holder, "svg", { viewBox, "aria-hidden": "true" });
    for (const tick of ticks(x, this.width / 48)) {
      const [at] = this.place([tick, 0]);
      draw(svg, "path", { d: `M${at} 0V${this.height}`, class: "grid" });
      nameTick(draw(svg, "text", { x: at, y: this.height + 17, class: "soft" }), x, tick);
    }
    for (const tick of ticks(y, this.height / 30)) {
      const [, at] = this.place([0, tick]);
      draw(svg, "path", { d: `M0 ${at}H${this.width}`, class: "grid" });
      nameTick(draw(svg, "text", { x: -6, y: at + 4.5, class: "soft end" }), y, tick);
    }
    draw(svg, "text", { x: this.width / 2, y: this.height + 35 }).textContent = x.label;
    draw(svg, "text", { transform: `translate(${13 - left} ${this.height / 2}) rotate(-90)` }).textContent = y.label;
    draw(svg, "rect", { width: this.width, height: this.height, class: "line thin soft" });
    /** Lines and boxes, which are cut off at the frame. */
    this.inside = draw(svg, "svg", { width: this.width, height: this.height });
    /** Markers and labels, which may overhang it. */
    this.above = draw(svg, "g", {});
  }

  /**
   * @param {Point} point
   * @returns {Point}
   */
  place([x, y]) {
    const share = (/** @type {number} */ at, /** @type {Axis} */ { range: [from, to] }) =>
      Math.max(-20, Math.min(20, (at - from) / (to - from)));
    return [share(x, this.axes.x) * this.width, (1 - share(y, this.axes.y)) * this.height];
  }

  /**
   * Several lines of one look.
   * @param {Point[][]} lines
   * @param {string} look
   */
  lines(lines, look) {
    const path = (/** @type {Point[]} */ points) => `M${points.map((point) => this.place(point)).join("L")}`;
    return draw(this.inside, "path", { d: lines.map(path).join(""), class: look });
  }

  /**
   * A line that holds each height until the next point, and the last up to `end`.
   * @param {Point[]} points
   * @param {string} look
   */
  steps(points, look, end = this.axes.x.range[1]) {
    /** @type {Point[]} */
    const corners = points.flatMap(([x, y], index) => [[x, y], [points[index + 1]?.[0] ?? end, y]]);
    return this.lines([corners], look);
  }

  /**
   * A quantity along a run, on axes that are logarithmic or not.
   * @param {[number, string][]} curve
   * @param {string} look
   */
  curve(curve, look) {
    const { x, y } = this.axes;
    return this.steps(curve.map(([t, value]) => [x.log ? log(t) : t, y.log ? log(value) : Number(value)]), look);
  }

  /**
   * A line from the bottom of the frame to its top.
   * @param {number} x
   * @param {string} look
   */
  upright(x, look) {
    return this.lines([this.axes.y.range.map((y) => [x, y])], look);
  }

  /**
   * @param {Point} xs
   * @param {Point} ys
   * @param {string} look
   */
  box([x0, x1], [y0, y1], look) {
    return this.lines([[[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]]], look);
  }

  /**
   * @param {Point} point
   * @param {string} look
   */
  mark(point, look, radius = 4.5) {
    return marker(this.above, this.place(point), look, radius);
  }

  /**
   * @param {Point} point
   * @param {string} text
   * @param {string} look
   */
  label(point, text, look, right = 0, down = 0) {
    const [x, y] = this.place(point);
    const label = draw(this.above, "text", { x: x + right, y: y + down + 4.5, class: look });
    label.textContent = text;
    return label;
  }

  /**
   * Whether the point is within the frame.
   * @param {Point} point
   */
  holds(point) {
    const [x, y] = this.place(point);
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  /**
   * Writes each number beside its point, unless that would cover an earlier one.
   * @param {[Point, number][]} numbered
   */
  number(numbered) {
    /** @type {Point[]} */
    const taken = [];
    const width = 9 * Math.max(...numbered.map(([, number]) => String(number).length)) + 1;
    for (const [point, number] of numbered) {
      const [x, y] = this.place(point);
      if (taken.some(([u, v]) => Math.abs(u - x) < width && Math.abs(v - y) < 13)) continue;
      taken.push([x, y]);
      this.label(point, String(number), "label", 0, -13);
    }
  }
}

/**
 * A printed pair as a position.
 * @param {[string, string]} pair
 * @returns {Point}
 */
export function point([x, y]) {
  return [Number(x), Number(y)];
}

/** Puts a sample in front of each entry of a legend. Its `data-key` holds the sample's classes. */
export function drawKeys() {
  for (const entry of findAll(document, "[data-key]")) {
    const look = entry.dataset.key ?? "";
    const svg = draw(entry, "svg", { viewBox: "-14 -7 28 14", "aria-hidden": "true" });
    entry.prepend(svg);
    if (/box|shade/.test(look)) draw(svg, "rect", { x: -11, y: -6, width: 22, height: 12, class: look });
    else if (/line|broad/.test(look) && !/cross|ring/.test(look)) draw(svg, "path", { d: "M-13 0H13", class: look });
    else marker(svg, [4, 0], look, look.includes("small") ? 2.5 : 5);
  }
}
