// Ties a step's controls and sentences to its data.

import { append, find, findAll, withStorage } from "../page/page.js";

/** The milliseconds for which Play shows each position. */
const PACE = 1100;

/**
 * Keeps a value for when the page is loaded again.
 * @param {string} name
 * @param {unknown} value
 */
export function remember(name, value) {
  withStorage((storage) => storage.setItem(`${location.pathname} ${name}`, JSON.stringify(value)));
}

/**
 * What was kept under `name`, if the page was reloaded or come back to. A new visit starts afresh.
 * @param {string} name
 */
export function recall(name) {
  const [arrival] = performance.getEntriesByType("navigation");
  let text = "null";
  if (arrival instanceof PerformanceNavigationTiming && arrival.type !== "navigate") {
    withStorage((storage) => (text = storage.getItem(`${location.pathname} ${name}`) ?? text));
  }
  return JSON.parse(text);
}

/** One section of the page. */
export class Step {
  /** @param {string} id */
  constructor(id) {
    this.section = find(document, `#${id}`, HTMLElement);
  }

  /** @param {string} name */
  input(name) {
    return find(this.section, `input[name="${name}"]`, HTMLInputElement);
  }

  /**
   * The member of `list` that the slider `name` points to. The slider is fitted to the list.
   * @template T
   * @param {string} name
   * @param {T[]} list
   * @param {(member: T) => string | number} spoken What a screen reader says for it.
   */
  chosen(name, list, spoken) {
    const slider = this.input(name);
    slider.max = String(list.length - 1);
    const member = list[slider.valueAsNumber];
    slider.setAttribute("aria-valuetext", String(spoken(member)));
    return member;
  }

  /**
   * Writes each value where `data-show` names it, with an exponent as a power of ten.
   * @param {Record<string, string | number | null>} values
   */
  show(values) {
    for (const [name, value] of Object.entries(values)) {
      const [, mantissa, exponent] = /^([\d.]+)e(-?\d+)$/.exec(String(value)) ?? [];
      for (const slot of findAll(this.section, `[data-show="${name}"]`)) {
        slot.textContent = exponent ? `${mantissa} × 10` : String(value);
        if (exponent) append(slot, "sup", exponent.replace("-", "−"));
      }
    }
  }

  /**
   * Shows the elements whose `data-when` is one of `cases`, and hides the others.
   * @param {...string} cases
   */
  when(...cases) {
    for (const part of findAll(this.section, "[data-when]")) part.hidden = !cases.includes(part.dataset.when ?? "");
  }

  /**
   * Calls `redraw` now, and whenever a control or the width changes. A reload keeps the controls.
   * @param {() => void} redraw
   */
  start(redraw) {
    const controls = [...this.section.querySelectorAll("input"), ...this.section.querySelectorAll("select")];
    /** @type {(string | boolean)[]} */
    const kept = recall(this.section.id) ?? [];
    controls.slice(0, kept.length).forEach((control, index) => {
      const value = kept[index];
      // A slider is fitted to its list only when it is first read.
      Object.assign(control, typeof value === "boolean" ? { checked: value } : control.type === "range" ? { max: value, value } : { value });
    });
    const update = () => {
      redraw();
      remember(this.section.id, controls.map((control) => ("checked" in control && control.type === "checkbox" ? control.checked : control.value)));
    };
    let width = this.section.clientWidth;
    this.section.addEventListener("input", update);
    addEventListener("resize", () => {
      if (width !== this.section.clientWidth) update();
      width = this.section.clientWidth;
    });
    if (this.section.querySelector(".buttons")) this.offerPlay(update);
    update();
  }

  /**
   * Lets the buttons move the step's first slider.
   * @param {() => void} update
   */
  offerPlay(update) {
    const slider = find(this.section, "[type=range]", HTMLInputElement);
    const play = find(this.section, "[data-play]", HTMLButtonElement);
    let timer = 0;
    const pause = () => {
      clearInterval(timer);
      [timer, play.textContent] = [0, "Play"];
    };
    const move = (/** @type {number} */ by) => {
      slider.valueAsNumber += by;
      update();
      if (slider.value === slider.max) pause();
    };
    for (const button of findAll(this.section, "[data-move]")) {
      button.addEventListener("click", () => {
        pause();
        move(Number(button.dataset.move));
      });
    }
    slider.addEventListener("input", pause);
    play.addEventListener("click", () => {
      if (timer) return pause();
      [timer, play.textContent] = [window.setInterval(move, PACE, 1), "Pause"];
      move(slider.value === slider.max ? -slider.valueAsNumber : 1);
    });
  }
}
