// Paths start from the repository's root, where `npm run lint` runs eslint.

import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { languageOptions: { globals: globals.browser }, rules: { eqeqeq: "error", "prefer-const": "error", "no-var": "error" } },
  { files: ["tests/browser/*.js"], languageOptions: { globals: globals.node } },
];
