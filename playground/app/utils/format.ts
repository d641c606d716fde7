export const money = new Intl.NumberFormat("en-GB", { style: "currency", currency: "GBP" }).format;

export const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;
