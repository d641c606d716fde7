import { createStore, shape, subscribeStore, useStoreField } from "nuxt-shapestore/runtime";
import { expect, it, vi } from "vitest";
import { bookStore, testScope, withApi } from "../support/books";

const profileShape = shape((f) => {
  const address = f.object({ street: f.string(), city: f.string(), note: f.string().optional() });
  return {
    name: f.string(),
    home: address,
    work: address.optional(),
    phones: f.array(f.object({ label: f.string(), number: f.string() })),
    tags: f.array(f.string()).optional(),
  };
});
const store = createStore({
  name: "user",
  model: ({ one }) => ({ profile: one(profileShape), guest: one(profileShape, { nullable: true }) }),
  action: ({ api }) => ({ load: api.get({ url: "/me" }, { model: "profile", mode: "set" }) }),
});
const { profile } = store.model;
const ann = {
  name: "Ann",
  home: { street: "Elm", city: "Oslo", note: "Ring twice" },
  phones: [
    { label: "home", number: "1" },
    { label: "work", number: "2" },
  ],
};

it("follows the model, and writes one nested field as one commit", () =>
  testScope().run(() => {
    const city = useStoreField(store, "profile", "home.city");
    profile.set(ann);
    expect(city.value).toBe("Oslo");
    const { phones } = profile.value;
    const success = vi.fn();
    subscribeStore(store, { success });
    city.value = "Bergen";
    expect(profile.value).toEqual({ ...ann, home: { ...ann.home, city: "Bergen" } });
    expect(profile.value.phones).toBe(phones);
    expect(success).toHaveBeenCalledOnce();
  }));

it("writes into a list by index", () =>
  testScope().run(() => {
    profile.set(ann);
    useStoreField(store, "profile", "phones.1.number").value = "3";
    expect(profile.value.phones).toEqual([ann.phones[0], { label: "work", number: "3" }]);
  }));

it("replaces an object whole, and clears an optional field", () =>
  testScope().run(() => {
    profile.set({ ...ann, work: ann.home });
    useStoreField(store, "profile", "home").value = { street: "Oak", city: "Rome" };
    useStoreField(store, "profile", "work.note").value = undefined;
    expect(profile.value).toEqual({
      ...ann,
      home: { street: "Oak", city: "Rome" },
      work: { street: "Elm", city: "Oslo" },
    });
  }));

it("makes an absent parent in its shape", () =>
  testScope().run(() => {
    const city = useStoreField(store, "profile", "work.city");
    expect(city.value).toBeUndefined();
    city.value = "Rome";
    useStoreField(store, "profile", "tags.0").value = "new";
    expect(profile.value).toMatchObject({ work: { street: "", city: "Rome" }, tags: ["new"] });
  }));

it("leaves a model that holds null as it is", () =>
  testScope().run(() => {
    const city = useStoreField(store, "guest", "home.city");
    city.value = "Rome";
    expect([city.value, store.model.guest.value]).toEqual([undefined, null]);
  }));

it("keeps what was typed during a load, and takes its neighbours from the reply", () =>
  withApi(undefined, async (server) => {
    const loading = store.action.load();
    const request = await server.request(0);
    useStoreField(store, "profile", "home.city").value = "Bergen";
    request.json(ann);
    await loading;
    expect(profile.value.home).toEqual({ ...ann.home, city: "Bergen" });
  }));

it("says what to use for a list", () =>
  testScope().run(() => {
    expect(() => useStoreField(bookStore, "list" as never, "title" as never)).toThrow(/books\.list: .*useStoreItem/);
  }));
