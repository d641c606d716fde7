// One list, through a store, a resource and `useFetch`. The tests use it too, for the figures that are exact.
export default defineNuxtConfig({
  modules: ["../../src/module"],
  compatibilityDate: "2026-12-01",
});
