import type { H3Event } from "h3";

export function notesOf(event: H3Event) {
  const visitor = getCookie(event, "visitor");
  return Array.from({ length: 10 }, (_, id) => ({ id, text: `Note ${id} of ${visitor}.`, folderId: id % 3 }));
}
