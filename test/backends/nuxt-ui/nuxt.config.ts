// The example of docs/how-to/nuxt-ui.md. It takes no font or icon from the network.
export default defineNuxtConfig({
  modules: ["../../../src/module", "@nuxt/ui"],
  compatibilityDate: "2026-12-01",
  css: ["~/assets/main.css"],
  ui: { fonts: false },
  icon: { provider: "none", fallbackToApi: false },
});
