// Step 1: the worked example, on the stage of `mosoo show`.

import { showRun } from "../show/stage.js";
import { Step } from "../show/step.js";
import { lesson } from "./lesson.js";

showRun(new Step("search"), lesson.search);
