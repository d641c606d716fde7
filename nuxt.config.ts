// The app that `@nuxt/test-utils` boots for component tests. Its generated types also serve the source's type check.
export default defineNuxtConfig({
  modules: ["./src/module"],
  compatibilityDate: "2026-12-01",
  telemetry: false,
});
