export default defineNuxtConfig({
  modules: ["../src/module"],
  shapestore: {
    // The count is for reads. Writes to books and authors are repeated by the offline queue.
    action: { endpoint: "/api", retry: 2 },
  },
  css: ["~/assets/base.css", "~/assets/controls.css"],
  app: {
    head: {
      htmlAttrs: { lang: "en" },
      titleTemplate: "%s · Marginalia",
      link: [{ rel: "icon", href: "/favicon.svg" }],
    },
  },
  // The module's source is checked along with the server's code here, and it mentions `window`.
  nitro: { typescript: { tsConfig: { compilerOptions: { lib: ["dom"] } } } },
  compatibilityDate: "2026-12-01",
  devtools: { enabled: false },
  telemetry: false,
});
