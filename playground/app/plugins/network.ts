/** The offline switch lasts in a cookie, so it holds after a reload and in every tab, as a lost network does. */
export default defineNuxtPlugin(() => {
  const isOff = useOfflineSwitch();
  const cookie = useCookie<boolean | null>("offline", { sameSite: "lax" });
  isOff.value = !!cookie.value;
  if (import.meta.server) return;
  watch(cookie, (value) => (isOff.value = !!value));

  // A page cannot cut its own network, so it plays the browser's part. A real app needs none of this.
  const hasNetwork = () => Reflect.get(Navigator.prototype, "onLine", navigator);
  Object.defineProperty(navigator, "onLine", { configurable: true, get: () => !isOff.value && hasNetwork() });
  watch(isOff, () => {
    cookie.value = isOff.value || null;
    window.dispatchEvent(new Event(navigator.onLine ? "online" : "offline"));
  });
});
