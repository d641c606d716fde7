/** Bundlers replace this, which drops what it guards from production builds. */
export const DEV: boolean = process.env.NODE_ENV !== "production";

export const SERVER: boolean = typeof window === "undefined";
