export default defineNuxtConfig({
  modules: ["nuxt-shapestore"],
  compatibilityDate: "2026-12-01",
  shapestore: { action: { endpoint: "http://localhost:8000" } },
});
