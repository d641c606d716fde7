export { offline } from "./offline";
export type { OfflineOptions, QueuedWrite, QueuedWriteStatus, UseOfflineQueue } from "./types";
export { useOfflineQueue } from "./use-queue";
