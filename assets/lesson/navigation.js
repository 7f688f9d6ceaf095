// The bar at the top, the keys that go from step to step, and the legends. The address names the step in view.

import { find, findAll, offerThemes } from "../page/page.js";
import { drawKeys } from "../page/plot.js";
import { recall, remember } from "../show/step.js";

const sections = findAll(document, "main > section");
const links = findAll(document, "nav a");
const [previous, next] = ["#previous", "#next"].map((id) => find(document, id, HTMLButtonElement));

/** The place of the section that fills the upper part of the screen, or −1 above the first. */
function current() {
  return sections.findLastIndex((section) => section.getBoundingClientRect().top < innerHeight / 4);
}

/** What the address points to. */
function target() {
  return document.getElementById(location.hash.slice(1));
}

/** Marks the step in view in the bar and in the address, and notes how far into it the reader is. */
function follow() {
  const place = current();
  const section = sections[place];
  links.forEach((link, index) => (link.ariaCurrent = index === place ? "step" : null));
  find(document, "#step-name", HTMLElement).textContent = links[place]?.title ?? "";
  [previous.disabled, next.disabled] = [place < 0, place === sections.length - 1];
  if (section ? !section.contains(target()) : location.hash) history.replaceState(null, "", section ? `#${section.id}` : location.href.split("#")[0]);
  remember("place", { hash: location.hash, top: (target() ?? document.body).getBoundingClientRect().top });
}

/** @param {number} place That of a section, or −1 for the top of the page. */
function goTo(place) {
  if (place === -1) scrollTo(0, 0);
  sections[place]?.scrollIntoView();
  follow();
}

/** Goes to what the address points to, and after a reload as far past it as the reader was. */
function arrive() {
  const [element, kept] = [target() ?? document.body, recall("place")];
  if (kept?.hash === location.hash) scrollBy(0, element.getBoundingClientRect().top - kept.top);
  else element.scrollIntoView();
}

offerThemes();
drawKeys();
previous.addEventListener("click", () => goTo(current() - 1));
next.addEventListener("click", () => goTo(current() + 1));
addEventListener("keydown", (event) => {
  const isTyping = event.target instanceof Element && event.target.matches("[type=number], select") && /\d/.test(event.key);
  if (event.ctrlKey || event.altKey || event.metaKey || isTyping) return;
  const place = /^[1-9]$/.test(event.key) ? Number(event.key) - 1 : { n: current() + 1, p: current() - 1 }[event.key.toLowerCase()];
  if (place === undefined) return;
  goTo(place);
  if (sections[place]) findAll(sections[place], "input, summary")[0]?.focus({ preventScroll: true });
});

// The browser would restore its place before the pictures and the font have given the steps their heights.
history.scrollRestoration = "manual";
arrive();
document.fonts.ready.then(() => {
  arrive();
  addEventListener("scroll", follow, { passive: true });
  addEventListener("popstate", () => (target() ?? document.body).scrollIntoView());
  follow();
});
