import { createConfigForNuxt } from "@nuxt/eslint-config/flat";

// A folder of the runtime may import those before it, and no other. See docs/architecture.md.
const LAYERS = [
  "data",
  "diagnostics",
  "shape",
  "http",
  "model",
  "view",
  "optimistic",
  "action",
  "scope",
  "query",
  "store",
  "resource",
  "locking",
  "form",
  "routes",
  "rows",
  "relations",
  "table",
  "extensions",
  "session",
  "realtime",
  "offline",
  "nuxt",
];
const WITHOUT_VUE = LAYERS.slice(0, LAYERS.indexOf("model"));

// The same holds inside resource/, and inside its cache/. A name is a folder or a file.
const RESOURCE_PARTS = ["options", "cache", "rest", "stored"];
const CACHE_PARTS = [
  "merge",
  "tables",
  "owner",
  "identity",
  "freshness",
  "lists",
  "retention",
  "warnings",
  "cache",
  "ingest",
];

function patternsOf(layer) {
  const later = [...LAYERS.slice(LAYERS.indexOf(layer) + 1), "index"].join("|");
  const patterns = [{ regex: `^(\\.\\./)+(${later})(/|$)`, message: "Imports point one way." }];
  if (layer !== "nuxt")
    patterns.push({ regex: "^(#|nuxt|@nuxt/|nitro|h3)", message: "Only nuxt/ knows Nuxt and Nitro." });
  if (WITHOUT_VUE.includes(layer))
    patterns.push({ regex: "^(vue|@vue/|@harlem/)", message: "This folder knows no Vue." });
  if (layer !== "resource")
    patterns.push({ regex: "/resource/(?!index$)", message: "Import a resource's parts from resource/index." });
  return patterns;
}

function restrict(files, patterns) {
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

/** Refuses the parts that come later than this one. */
function laterParts(parts, part) {
  const later = parts.slice(parts.indexOf(part) + 1).join("|");
  return later ? [{ regex: `^(\\./|(\\.\\./)+)(${later})(/|$)`, message: "Imports point one way." }] : [];
}

/** The files at the top of resource/ put its parts together, so no part imports them. */
const RESOURCE_TOP = {
  regex: "^(\\.\\./)+(resource|extension|views|loading-list|prefetch|use-[\\w-]+)$",
  message: "Imports point one way.",
};

function patternsOfResourcePart(part) {
  return [...patternsOf("resource"), RESOURCE_TOP, ...laterParts(RESOURCE_PARTS, part)];
}

const layerRules = [
  ...LAYERS.map((layer) => restrict([`src/runtime/${layer}/**`], patternsOf(layer))),
  ...RESOURCE_PARTS.map((part) => restrict([`src/runtime/resource/${part}/**`], patternsOfResourcePart(part))),
  ...CACHE_PARTS.map((part) =>
    restrict(
      [`src/runtime/resource/cache/${part}/**`, `src/runtime/resource/cache/${part}.ts`],
      [...patternsOfResourcePart("cache"), ...laterParts(CACHE_PARTS, part)],
    ),
  ),
];

export default createConfigForNuxt({ features: { stylistic: false }, dirs: { src: ["playground/app"] } })
  .append({ ignores: [".tmp"] })
  .append({
    rules: {
      // Prettier decides these.
      "vue/html-self-closing": "off",
      "vue/multi-word-component-names": "off",
      // `this: void` marks a method that may be destructured.
      "@typescript-eslint/no-invalid-void-type": "off",
      // Overloads give a wrong call a shorter error than a union does.
      "@typescript-eslint/unified-signatures": "off",
      "@typescript-eslint/no-dynamic-delete": "off",
    },
  })
  .append({
    files: ["src/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "max-lines": ["error", 300],
      curly: ["error", "multi-line"],
    },
  })
  .append({
    // Plain statements: one step to a line, and no side effect inside an expression.
    files: ["src/**/*.ts"],
    rules: {
      "no-cond-assign": ["error", "always"],
      "no-multi-assign": "error",
      "no-nested-ternary": "error",
      "no-return-assign": ["error", "always"],
      "no-sequences": ["error", { allowInParentheses: false }],
      "@typescript-eslint/no-unused-expressions": ["error", { allowShortCircuit: false, allowTernary: false }],
      "no-restricted-syntax": [
        "error",
        {
          selector: ":not(ExpressionStatement, ForStatement) > :matches(AssignmentExpression, UpdateExpression)",
          message: "Give the assignment a statement of its own.",
        },
        {
          selector: "UnaryExpression[operator='void'] > :matches(LogicalExpression, ConditionalExpression)",
          message: "Write an if statement.",
        },
      ],
    },
  })
  .append(layerRules);
