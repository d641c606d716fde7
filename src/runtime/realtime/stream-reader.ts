import type { RealtimeMessage } from "./reconnect";

// The format of server-sent events. A library for it would add a kilobyte to a bundle.

const LONGEST_PREFIX = "data: ".length;

/**
 * Returns a function that takes the next piece of a stream's text, and gives the messages that it completes. Data that
 * is over `limit` is cut just beyond it, so it takes no more memory, and can still be told to be too long.
 * `onRetry` hears of a `retry:` field.
 */
export function createStreamReader(limit: number, onRetry: (ms: number) => void): (text: string) => RealtimeMessage[] {
  let unfinishedLine = "";
  let endedInReturn = false;
  let message: Partial<RealtimeMessage> = {};

  return (text) => {
    const messages: RealtimeMessage[] = [];
    const lines = (unfinishedLine + (endedInReturn ? text.replace(/^\n/, "") : text)).split(/\r\n?|\n/);
    endedInReturn = text.endsWith("\r");
    unfinishedLine = lines.pop()!.slice(0, LONGEST_PREFIX + limit + 1);

    for (const line of lines) {
      const [, field, value = ""] = /^(\w*)(?:$|: ?(.*))/s.exec(line) ?? [];
      const { data } = message;
      if (field === "data") message.data = (data === undefined ? value : `${data}\n${value}`).slice(0, limit + 1);
      if (field === "event") message.event = value;
      if (field === "id" && !value.includes("\0")) message.id = value;
      if (field === "retry" && /^\d+$/.test(value)) onRetry(Number(value));
      if (line) continue;
      if (data !== undefined) messages.push({ ...message, data });
      // An id holds for the messages after it too.
      message = message.id === undefined ? {} : { id: message.id };
    }
    return messages;
  };
}
