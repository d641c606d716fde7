import { setTimeout as sleep } from "node:timers/promises";

/** Makes the API as slow and as unreliable as the visitor asked. The session is spared, so that they can undo it. */
export default defineEventHandler(async (event) => {
  if (!event.path.startsWith("/api/") || event.path.startsWith("/api/session")) return;
  const shop = useShop(event);

  // Evenly spread, not random: at 50% the first attempt fails and its retry succeeds.
  shop.owed += shop.session.failureRate;
  const fails = shop.owed > 0;
  if (fails) shop.owed -= 100;

  await sleep(shop.session.latency);
  if (fails) throw createError({ status: 503, message: "The API failed, as the failure rate told it to." });
});
