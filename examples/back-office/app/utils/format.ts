export const euros = new Intl.NumberFormat("en-GB", { style: "currency", currency: "EUR" }).format;

export const day = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeZone: "UTC" }).format;
