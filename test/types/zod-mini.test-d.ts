import { createResource, createStore, shape, type ShapeInfer, useStoreForm } from "nuxt-shapestore/runtime";
import { expectTypeOf, it } from "vitest";
import * as z from "zod/mini";

const memberShape = z.object({
  key: z.string().check(z.meta({ identifier: true })),
  name: z.string().check(
    z.refine((name) => name.length > 1),
    z.meta({ alias: "full_name" }),
  ),
  role: z._default(z.enum(["user", "admin"]), "user"),
  joined: z.optional(z.date().register(z.globalRegistry, { readonly: true })),
  score: z.number().check(
    z.refine((score) => score.toFixed() !== "0"),
    z.meta({ readonly: true, description: "Points" }),
  ),
  rank: z
    .number()
    .check(z.meta({ readonly: true }), z.minimum(1))
    .check(z.maximum(9)),
});

it("types a model's rows and an action's inputs", () => {
  const store = createStore({
    name: "members",
    model: ({ many }) => ({ list: many(memberShape) }),
    action: ({ api }) => ({
      invite: api.post({
        url: "/invites",
        input: z.pick(memberShape, { name: true, role: true }),
        queryInput: z.object({ notify: z.boolean() }),
      }),
    }),
  });
  expectTypeOf(store.model.list.value[0]!.role).toEqualTypeOf<"user" | "admin">();
  void store.action.invite({ body: { name: "Ada" }, query: { notify: true } });
  // @ts-expect-error The name is text.
  void store.action.invite({ body: { name: 1 }, query: { notify: true } });
  // @ts-expect-error The query has its own schema.
  void store.action.invite({ body: { name: "Ada" }, query: { notify: "yes" } });
});

it("leaves read-only fields out of a resource's bodies, and makes the identifier optional", () => {
  const listShape = z.pick(memberShape, { key: true, name: true });
  const members = createResource({ name: "members", url: "/members", shape: memberShape, listShape });
  expectTypeOf(useStoreForm(members, "create").values).toEqualTypeOf<{
    key?: string;
    name: string;
    role?: "user" | "admin";
  }>();
  expectTypeOf(members.view.list.value[0]!).toEqualTypeOf<{ readonly key: string; readonly name: string }>();
});

it("types a resource's own inputs", () => {
  const input = z.object({ email: z.email() });
  const members = createResource({
    name: "members",
    url: "/members",
    shape: memberShape,
    input: { create: input },
    routes: { update: { input } },
  });
  void members.action.create({ body: { email: "a@example.com" } });
  // @ts-expect-error The input has no name.
  void members.action.create({ body: { name: "Ada" } });
  // @ts-expect-error The input has no name.
  void members.action.update({ params: { id: "a" }, body: { name: "Ada" } });
});

it("leaves the types of other checks as Zod has them", () => {
  const name = z.string().check(
    z.overwrite((text) => text.trim()),
    (payload) => void payload.value.length,
  );
  expectTypeOf(name).toEqualTypeOf<z.ZodMiniString<string>>();
  // @ts-expect-error A number has no length.
  z.number().check(z.minLength(1));
});

it("keeps the types through shape()", () => {
  const member = shape(memberShape);
  expectTypeOf(member.defaults()).toEqualTypeOf<ShapeInfer<typeof memberShape>>();
  expectTypeOf(shape.pick(member, { name: true }).defaults()).toEqualTypeOf<{ name: string }>();
  expectTypeOf(shape.omit(member, { name: true }).defaults()).not.toHaveProperty("name");
  expectTypeOf(shape.extend(member, { bio: z.string() }).defaults().bio).toEqualTypeOf<string>();
});
