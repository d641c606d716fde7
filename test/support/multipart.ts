import type { Received } from "./server";

/** The parts of a multipart request in their order, as `name=text` or `name=@file name:content`. */
export async function partsOf({ text, headers }: Received) {
  const parts = await new Response(text, { headers: { "content-type": headers["content-type"]! } }).formData();
  const describe = async (value) => (typeof value === "string" ? value : `@${value.name}:${await value.text()}`);
  return Promise.all([...parts].map(async ([name, value]) => `${name}=${await describe(value)}`));
}
