// A ticket tracker. The environment names its back end, and that back end's URL.
export default defineNuxtConfig({
  modules: ["../../../src/module"],
  compatibilityDate: "2026-12-01",
  runtimeConfig: { public: { backend: "" } },
  css: ["~/assets/base.css"],
});
