// The app's own ofetch instance sees each attempt, so retries show in the log too.
export default defineNuxtPlugin(() => {
  const isOff = useOfflineSwitch();
  const fetch = $fetch.create({
    onRequest() {
      if (isOff.value) throw new TypeError("The network is switched off.");
    },
    onResponse({ request, options, response }) {
      activityStore.compose.record(options.method ?? "GET", String(request).split("?")[0]!, response.status);
    },
  });
  configureStores({ action: { fetch } });
});
