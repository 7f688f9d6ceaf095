// Axes for a stretch of any length and size, as a zoom deep into a tree needs them.

import { Plot } from "../page/plot.js";

/** @typedef {import("./data.js").Span} Span */

/**
 * A whole number in lowered or raised digits.
 * @param {number} number
 * @param {string} digits
 */
export function script(number, digits = "₀₁₂₃₄₅₆₇₈₉") {
  return String(number).replace(/\d/g, (digit) => digits[Number(digit)]).replace("-", "⁻");
}

/**
 * A range that holds the values, with a `margin` that is a share of its length. Doubles can still tell its ends apart.
 * @param {(number | null)[]} values
 * @returns {Span}
 */
export function spanOf(values, margin = 0.07) {
  const known = values.filter((value) => value !== null);
  if (!known.length) return [0, 1];
  const [low, high] = [known.reduce((a, b) => Math.min(a, b)), known.reduce((a, b) => Math.max(a, b))];
  const size = Math.max(-low, high);
  const room = low === high ? size / 2 || 1 : Math.max(margin * (high - low), 1e-12 * size - (high - low), 1e-290);
  return [low - room, high + room];
}

/**
 * An axis whose ticks are short. If they would not be, it is shifted and scaled, and its label says how.
 * @param {Span} span
 * @param {string} name
 * @returns {import("../page/plot.js").Axis}
 */
function shortAxis([low, high], name) {
  const decade = Math.floor(Math.log10(high - low));
  const isNarrow = high - low < Math.max(-low, high) / 20;
  const origin = isNarrow ? Number((Math.floor(low / 10 ** decade) * 10 ** decade).toPrecision(14)) : 0;
  const power = decade < -1 || decade > 2 ? -decade : 0;
  const shifted = origin ? `${name} ${origin < 0 ? "+" : "−"} ${Math.abs(origin)}` : name;
  const label = power ? `${origin ? `(${shifted})` : name} × 10${script(power, "⁰¹²³⁴⁵⁶⁷⁸⁹")}` : shifted;
  return { range: [(low - origin) * 10 ** power, (high - origin) * 10 ** power], label, margin: 58 };
}

/**
 * A plot of these two spans. Points are given to it unshifted and unscaled.
 * @param {HTMLElement} section
 * @param {string} figure
 * @param {Span[]} spans
 * @param {string[]} names
 * @param {number} tallest
 */
export function plotOf(section, figure, [xs, ys], [x, y], tallest) {
  const plot = new Plot(section, figure, shortAxis(xs, x), shortAxis(ys, y), tallest);
  [plot.axes.x.range, plot.axes.y.range] = [xs, ys];
  return plot;
}
