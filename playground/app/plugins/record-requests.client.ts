// The app's own ofetch instance sees each attempt, so retries show in the log too.
export default defineNuxtPlugin(() => {
  const fetch = $fetch.create({
    onResponse({ options, response }) {
      activityStore.compose.record(options.method ?? "GET", new URL(response.url).pathname, response.status);
    },
  });
  configureStores({ action: { fetch } });
});
