import { setTimeout as sleep } from "node:timers/promises";

/** Slow on purpose, so that calls overlap. The reply names the call that asked for it. */
export default defineEventHandler(async (event) => {
  await sleep(1000);
  return {
    call: Number(getQuery(event).call),
    copies: useShop(event).books.reduce((sum, { stock }) => sum + stock, 0),
  };
});
