/** Bundlers replace this, which drops what it guards from production builds. */
export const DEV: boolean = process.env.NODE_ENV !== "production";

/** Nuxt replaces the first part, which drops server code from the client bundle. */
export const SERVER: boolean = import.meta.server ?? typeof window === "undefined";

/** True but in the browser's production bundle, which drops the checks of definitions: they fail wherever they load. */
export const EXPLAINS: boolean = DEV || SERVER;
