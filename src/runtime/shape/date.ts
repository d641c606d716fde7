/** Captures the day, the time, and the hours and minutes of the offset. */
const ISO =
  /^((?:\d{4}|[+-]\d{6})-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(?:Z|UTC|([+-]\d\d):?(\d\d)?)?)?$/i;

/**
 * Reads ISO 8601 and its SQL spelling, in UTC where no zone is given. Anything else comes back as it is, for the shape
 * to refuse: `03/04/2026` has two readings, and a number may count seconds or milliseconds.
 */
export function readDate(value: unknown): unknown {
  const [, day, time = "00:00", hours, minutes = "00"] = (typeof value === "string" && ISO.exec(value)) || [];
  if (!day) return value;
  const date = new Date(`${day}T${time}${hours ? `${hours}:${minutes}` : "Z"}`);
  // `Date` rolls 30 February over into March.
  const dayExists = new Date(day).getUTCDate() === +day.slice(-2);
  return dayExists && !Number.isNaN(+date) ? date : value;
}
