// One list, through the store and through `useFetch`. The tests use it too, for the figures that are exact.
export default defineNuxtConfig({
  modules: ["../../src/module"],
  compatibilityDate: "2026-12-01",
});
