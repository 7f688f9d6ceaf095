// The numbers of every step.

import { pageData } from "../page/page.js";

/** @type {import("./data.js").LessonPage} */
export const lesson = pageData();
