import { setTimeout as sleep } from "node:timers/promises";

/** The session is spared so that the visitor can undo the conditions, and the event stream has a switch of its own. */
const SPARED = /^\/api\/(session|events)/;

/** Makes the API as slow and as unreliable as the visitor asked. */
export default defineEventHandler(async (event) => {
  if (!event.path.startsWith("/api/") || SPARED.test(event.path)) return;
  const shop = useShop(event);

  // Evenly spread, not random: at 50% the first attempt fails and its retry succeeds.
  shop.owed += shop.session.failureRate;
  const fails = shop.owed > 0;
  if (fails) shop.owed -= 100;

  await sleep(shop.session.latency);
  if (!fails) return;
  // The offline queue would wait out a 503, so its writes are refused instead, and roll back.
  const status = getHeader(event, "idempotency-key") ? 423 : 503;
  throw createError({ status, message: "The API failed, as the failure rate told it to." });
});
