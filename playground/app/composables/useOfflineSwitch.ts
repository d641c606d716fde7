/** True while the visitor has switched the network off. The plugin `network` does the rest. */
export const useOfflineSwitch = () => useState("offline-switch", () => false);
