// Cards over REST, on PocketBase's routes, with each change announced on a WebSocket. Arguments: a port and a folder.
import { randomUUID } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { WebSocketServer } from "ws";

const [port, dir] = process.argv.slice(2);
const file = join(dir, "cards.json");
const cards = new Map(existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : []);

function announce(event) {
  writeFileSync(file, JSON.stringify([...cards]));
  for (const socket of sockets.clients) socket.send(JSON.stringify(event));
}

async function answer(request) {
  const [, collection, id = randomUUID()] = /collections\/(\w+)\/records(?:\/([\w-]+))?/.exec(request.url) ?? [];
  if (collection !== "cards" || request.method === "OPTIONS") return { items: [] };
  if (request.method === "GET") return { items: [...cards.values()] };
  if (request.method === "DELETE") {
    cards.delete(id);
    announce({ type: "delete", id });
    return {};
  }
  const row = { ...cards.get(id), ...(await json(request)), id, updated: new Date().toISOString() };
  cards.set(id, row);
  announce({ type: "upsert", row });
  return row;
}

const server = createServer(async (request, response) => {
  const body = await answer(request);
  response.writeHead(200, {
    "content-type": "application/json",
    "access-control-allow-origin": "*",
    "access-control-allow-methods": "*",
    "access-control-allow-headers": "*",
  });
  response.end(JSON.stringify(body));
});
const sockets = new WebSocketServer({ server, path: "/live" });
server.listen(Number(port), "127.0.0.1");
