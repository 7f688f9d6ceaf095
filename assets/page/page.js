// What the lesson and the reports share.

/**
 * The element that `selector` names, which the page's template must have.
 * @template {Element} T
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(parent, selector, kind) {
  const found = parent.querySelector(selector);
  if (found instanceof kind) return found;
  throw new Error(`the page has no ${selector}`);
}

/**
 * The HTML elements that `selector` names.
 * @param {ParentNode} parent
 * @param {string} selector
 */
export function findAll(parent, selector) {
  return [...parent.querySelectorAll(selector)].filter((found) => found instanceof HTMLElement);
}

/**
 * Appends an HTML element. Strings among its content stay text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Element} parent
 * @param {Tag} tag
 * @param {...(string | Node)} content
 */
export function append(parent, tag, ...content) {
  const child = parent.appendChild(document.createElement(tag));
  child.append(...content);
  return child;
}

/**
 * Appends an SVG element.
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
export function draw(parent, tag, attributes) {
  const child = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, String(value));
  return child;
}

/** The numbers that the program computed. */
export function pageData() {
  return JSON.parse(find(document, "#data", HTMLScriptElement).text);
}

/**
 * The decimal logarithm of a printed number, which may be beyond the range of a double.
 * @param {string | number} number
 */
export function log(number) {
  const [mantissa, exponent = "0"] = String(number).split("e");
  return Math.log10(Number(mantissa)) + Number(exponent);
}

/**
 * Uses the storage that outlives a reload, unless the page is in a sandbox that has none.
 * @param {(storage: Storage) => unknown} use
 */
export function withStorage(use) {
  try {
    use(sessionStorage);
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
  }
}

/** Makes the theme button switch between light and dark. Until it is pressed the system decides. A reload keeps the choice. */
export function offerThemes() {
  const [button, root] = [find(document, "#theme", HTMLButtonElement), document.documentElement];
  const system = matchMedia("(prefers-color-scheme: dark)");
  const other = () => ((root.dataset.theme ? root.dataset.theme === "dark" : system.matches) ? "light" : "dark");
  const label = () => (button.textContent = other() === "dark" ? "Dark" : "Light");
  button.addEventListener("click", () => {
    root.dataset.theme = other();
    withStorage((storage) => storage.setItem("theme", root.dataset.theme ?? ""));
    label();
  });
  withStorage((storage) => storage.theme && (root.dataset.theme = storage.theme));
  system.addEventListener("change", label);
  label();
}
