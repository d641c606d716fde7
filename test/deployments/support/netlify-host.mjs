// Calls the built function in the working directory as Netlify does: with a Request, for a Response.
import { createServer } from "node:http";
import { pathToFileURL } from "node:url";

const { default: handler } = await import(pathToFileURL("server/server.mjs").href);

createServer(async (req, res) => {
  const { method, headers, url } = req;
  const body = Buffer.concat(await req.toArray());
  const response = await handler(
    new Request(`http://${headers.host}${url}`, { method, headers, ...(body.length && { body }) }),
  );
  res.writeHead(response.status, [...response.headers].flat());
  res.end(Buffer.from(await response.arrayBuffer()));
}).listen(process.env.PORT, process.env.HOST);
