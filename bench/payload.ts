/** The hydration data in a page: Nuxt's payload, and the module's part of the public config. */
export function payloadOf(html: string, withConfig: boolean): string {
  const data = /<script[^>]* id="__NUXT_DATA__"[^>]*>(.*?)<\/script>/s.exec(html)![1]!;
  return data + (withConfig ? /shapestore:\{.*?\}\}/.exec(html)![0] : "");
}
