import * as z from "zod";

// Member by member: handing out the whole namespace would ship all of Zod, with every locale.
// prettier-ignore
const constructors = {
  any: z.any, array: z.array, base64: z.base64, base64url: z.base64url, bigint: z.bigint, boolean: z.boolean,
  codec: z.codec, coerce: z.coerce, cuid: z.cuid, cuid2: z.cuid2, date: z.date,
  discriminatedUnion: z.discriminatedUnion, email: z.email, emoji: z.emoji, enum: z.enum, hex: z.hex, int: z.int,
  ipv4: z.ipv4, ipv6: z.ipv6, iso: z.iso, jwt: z.jwt, lazy: z.lazy, literal: z.literal, mac: z.mac, map: z.map,
  nanoid: z.nanoid, never: z.never, null: z.null, nullable: z.nullable, number: z.number, object: z.object,
  optional: z.optional, record: z.record, set: z.set, string: z.string, tuple: z.tuple, ulid: z.ulid,
  undefined: z.undefined, union: z.union, unknown: z.unknown, url: z.url, uuid: z.uuid,
};

/** The Zod constructors that `shape((f) => …)` hands out. Import any other from `zod`. */
export type ShapeFactory = Pick<typeof z, keyof typeof constructors>;

/** Classic Zod comes with this, so `shape` alone may import it. */
export const shapeFactory: ShapeFactory = constructors;
