// By name: handing out the whole `z` namespace would ship all of Zod, with every locale.
// prettier-ignore
import {
  any, array, base64, base64url, bigint, boolean, codec, coerce, cuid, cuid2, date, discriminatedUnion, email, emoji,
  enum as zodEnum, hex, int, ipv4, ipv6, iso, jwt, lazy, literal, mac, map, nanoid, never, null as zodNull, nullable,
  number, object, optional, record, set, string, tuple, ulid, undefined as zodUndefined, union, unknown, url, uuid,
} from "zod";
import type * as zod from "zod";

// prettier-ignore
type Constructor =
  | "any" | "array" | "base64" | "base64url" | "bigint" | "boolean" | "codec" | "coerce" | "cuid" | "cuid2" | "date"
  | "discriminatedUnion" | "email" | "emoji" | "enum" | "hex" | "int" | "ipv4" | "ipv6" | "iso" | "jwt" | "lazy"
  | "literal" | "mac" | "map" | "nanoid" | "never" | "null" | "nullable" | "number" | "object" | "optional" | "record"
  | "set" | "string" | "tuple" | "ulid" | "undefined" | "union" | "unknown" | "url" | "uuid";

/** The Zod constructors that `shape((f) => …)` hands out. Import any other from `zod`. */
export type ShapeFactory = Pick<typeof zod, Constructor>;

// prettier-ignore
export const factory: ShapeFactory = {
  any, array, base64, base64url, bigint, boolean, codec, coerce, cuid, cuid2, date, discriminatedUnion, email, emoji,
  enum: zodEnum, hex, int, ipv4, ipv6, iso, jwt, lazy, literal, mac, map, nanoid, never, null: zodNull, nullable,
  number, object, optional, record, set, string, tuple, ulid, undefined: zodUndefined, union, unknown, url, uuid,
};
