/** How a PNG, a JPEG and a WebP file begin, in hexadecimal. */
const SIGNATURE = /^(89504e470d0a1a0a|ffd8ff|52494646.{8}57454250)/;

export const NOT_AN_IMAGE = "This file is not an image.";

/** A file's type comes from its name, so this looks at its first bytes. */
export async function isImage(file: Blob): Promise<boolean> {
  const bytes = new Uint8Array(await file.slice(0, 12).arrayBuffer());
  return SIGNATURE.test(Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(""));
}
