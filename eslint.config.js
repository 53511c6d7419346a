import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

// An import points only to a folder earlier in this list.
const layers = [
  "input",
  "output",
  "sim",
  "waves",
  "rtl-models",
  "bist",
  "bira",
  "tsv",
  "testbenches",
  "cli",
];
const testCode = ["**/*.test.ts", "**/support/**", "vitest.config.ts"];

export default defineConfig(
  { ignores: ["dist/", "out/"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ["**/*.js", "**/*.mjs"],
    languageOptions: { globals: { process: "readonly", console: "readonly", URL: "readonly" } },
  },
  {
    files: ["**/*.ts"],
    ignores: testCode,
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      // JavaScript cannot trap `if (signal)`, so the linter does.
      "@typescript-eslint/strict-boolean-expressions": [
        "error",
        { allowString: false, allowNumber: false, allowNullableObject: false },
      ],
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/switch-exhaustiveness-check": [
        "error",
        { considerDefaultExhaustiveForUnions: true },
      ],
      eqeqeq: "error",
    },
  },
  layers.slice(0, -1).map((layer, index) => ({
    files: [`${layer}/**/*.ts`],
    ignores: testCode,
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              regex: `^(\\.\\./)+(${layers.slice(index + 1).join("|")})/`,
              message: `${layer}/ may import only from: ${layers.slice(0, index).join(", ") || "itself"}.`,
            },
          ],
        },
      ],
    },
  })),
);
