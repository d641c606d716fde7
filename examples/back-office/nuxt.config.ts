export default defineNuxtConfig({
  // In an app of your own, the first is "nuxt-shapestore".
  modules: ["../../src/module", "@nuxt/ui", "nuxt-auth-utils"],
  shapestore: { action: { endpoint: "/api" } },
  runtimeConfig: {
    database: ".data/back-office.sqlite",
    session: { maxAge: 8 * 60 * 60 },
  },
  css: ["~/assets/main.css"],
  // Fonts are the system's and icons are bundled, so nothing comes from another host.
  ui: { fonts: false },
  icon: { provider: "none", fallbackToApi: false, clientBundle: { scan: true } },
  app: {
    head: {
      htmlAttrs: { lang: "en" },
      titleTemplate: "%s · Back office",
      link: [{ rel: "icon", href: "/favicon.svg" }],
    },
  },
  // The module's source is checked along with the server's code here, and it mentions `window`.
  nitro: { typescript: { tsConfig: { compilerOptions: { lib: ["dom"] } } } },
  compatibilityDate: "2026-12-01",
  devtools: { enabled: false },
  telemetry: false,
});
