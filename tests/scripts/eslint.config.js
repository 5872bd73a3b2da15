// The paths here start at the repository's root, which is where `npm run lint` runs ESLint.
import js from "@eslint/js";
import globals from "globals";

// These browser globals look like ordinary variables, so using one is nearly always a slip.
const CONFUSING = ["close", "closed", "event", "find", "length", "name", "open", "origin", "top"];
// These stop every script while they are open, which would keep an alarm off the screen.
const BLOCKING = ["alert", "confirm", "prompt"];

export default [
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      "array-callback-return": "error",
      eqeqeq: "error",
      "no-constructor-return": "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      // A full-width space separates phrases in Chinese text.
      "no-irregular-whitespace": ["error", { skipTemplates: true }],
      "no-new-func": "error",
      "no-self-compare": "error",
      "no-template-curly-in-string": "error",
      "no-throw-literal": "error",
      "no-unmodified-loop-condition": "error",
      "no-unreachable-loop": "error",
      "no-unused-expressions": "error",
      "no-unused-vars": ["error", { ignoreRestSiblings: true }],
      "no-var": "error",
      "prefer-const": ["error", { destructuring: "all" }],
    },
  },
  {
    files: ["assets/scripts/**/*.js"],
    languageOptions: {
      ecmaVersion: 2022,
      sourceType: "script",
      globals: { ...globals.browser, L: "readonly", React: "readonly", ReactDOM: "readonly" },
    },
    rules: {
      // The scripts are joined into one file, where top-level names would collide.
      "no-implicit-globals": ["error", { lexicalBindings: true }],
      "no-restricted-globals": ["error", ...CONFUSING, ...BLOCKING],
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Use post.element, so that what people type is never read as markup.",
        })),
      ],
    },
  },
  { files: ["assets/worker/*.js"], languageOptions: { globals: globals.serviceworker } },
  { files: ["tests/scripts/**/*.js"], languageOptions: { globals: globals.node } },
];
