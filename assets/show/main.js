// The page of `mosoo show`.

import { find, offerThemes, pageData } from "../page/page.js";
import { drawKeys } from "../page/plot.js";
import { showRun } from "./stage.js";
import { Step } from "./step.js";

/** @type {import("./data.js").Scene} */
const scene = pageData();

if (scene.iterations.length) showRun(new Step("run"), scene);
else find(document, ".stage", HTMLElement).remove();
offerThemes();
drawKeys();
