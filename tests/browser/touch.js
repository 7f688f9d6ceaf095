// A phone, and taps on its screen. A tap goes to coordinates, so it hits whatever a finger would.

import assert from "node:assert/strict";

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

/**
 * The middle of the first element that `selector` names, which must be on the screen.
 * @param {import("playwright-core").Page} page
 * @param {string} selector
 * @returns {Promise<[number, number]>}
 */
export async function middleOf(page, selector) {
  const box = await page.locator(selector).first().boundingBox();
  assert(box && box.y >= 0 && box.y + box.height <= (page.viewportSize()?.height ?? 0), `${selector} is not on the screen`);
  return [box.x + box.width / 2, box.y + box.height / 2];
}

/**
 * @param {import("playwright-core").Page} page
 * @param {string} selector
 */
export async function tap(page, selector) {
  await page.touchscreen.tap(...(await middleOf(page, selector)));
}
