/** Bundlers replace this, which drops what it guards from production builds. */
export const DEV: boolean = process.env.NODE_ENV !== "production";

/** Nuxt replaces the first part, which drops server code from the client bundle. */
export const SERVER: boolean = import.meta.server ?? typeof window === "undefined";

/**
 * False in the browser's production bundle alone. That drops the advice of messages, and the checks for mistakes that
 * fail the same way in development. A check of data never depends on it.
 */
export const EXPLAINS: boolean = DEV || SERVER;
