// The bar at the top, the keys that go from step to step, and the legends.

import { findAll, offerThemes } from "../page/page.js";
import { drawKeys } from "../page/plot.js";

const sections = findAll(document, "main > section");
const links = findAll(document, "nav a");

/** The place of the section that fills the upper part of the screen, or −1 above the first. */
function current() {
  return sections.findLastIndex((section) => section.getBoundingClientRect().top < innerHeight / 4);
}

function markCurrent() {
  const place = current();
  links.forEach((link, index) => (link.ariaCurrent = index === place ? "step" : null));
}

addEventListener("scroll", markCurrent, { passive: true });
addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.altKey || event.metaKey) return;
  const place = { n: current() + 1, p: current() - 1 }[event.key] ?? Number(event.key) - 1;
  const section = sections[place];
  if (!section) return;
  section.scrollIntoView();
  findAll(section, "input, summary")[0]?.focus({ preventScroll: true });
});
offerThemes();
drawKeys();
markCurrent();
