export default defineNuxtPlugin((nuxtApp) => {
  nuxtApp.hook("app:beforeMount", () => void performance.mark("mounting"));
  nuxtApp.hook("app:suspense:resolve", () => void performance.mark("hydrated"));
});
