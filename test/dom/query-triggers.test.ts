import { type QueryOptions, useResourceList } from "nuxt-shapestore/runtime";
import { expect, it, onTestFinished } from "vitest";
import { h, KeepAlive, nextTick, ref } from "vue";
import { book } from "../support/books";
import { bookResource, idsOf, restApi } from "../support/rest";
import { fakeClock, onScreen, settled, show } from "../support/screen";

const books = bookResource();

function setHidden(hidden: boolean) {
  Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
  onTestFinished(() => void Reflect.deleteProperty(document, "hidden"));
  fire(document, "visibilitychange");
}

const fire = (target: EventTarget, name: string) => void target.dispatchEvent(new window.Event(name));

async function showList(options?: QueryOptions) {
  const pass = fakeClock();
  const api = await restApi();
  const list = onScreen(api.scope, () => useResourceList(books, () => ({}), options));
  /** How many requests `act` sets off. */
  async function requestsOf(act: () => unknown) {
    await act();
    await settled(list);
    return api.takeLog().length;
  }
  await requestsOf(() => {});
  return { api, list, pass, requestsOf };
}

it("does not refetch on focus or reconnect unless it is asked to", async () => {
  const { requestsOf } = await showList();
  expect(await requestsOf(() => (fire(window, "focus"), fire(window, "online")))).toBe(0);
});

it("refetches once when the visitor comes back, if it is stale", async () => {
  const { pass, requestsOf } = await showList({ refetchOnFocus: true, staleTime: 1000 });
  expect(await requestsOf(() => fire(window, "focus"))).toBe(0);
  await pass(1000);
  expect(await requestsOf(() => setHidden(true))).toBe(0);
  expect(await requestsOf(() => (setHidden(false), fire(window, "focus")))).toBe(1);
});

it("refetches when the network is back, in a hidden tab too", async () => {
  const { requestsOf } = await showList({ refetchOnReconnect: true });
  expect(await requestsOf(() => fire(window, "online"))).toBe(1);
  setHidden(true);
  expect(await requestsOf(() => fire(window, "online"))).toBe(1);
});

it("polls while the tab is visible and the interval is set, fresh or not", async () => {
  const interval = ref<number | false>(1000);
  const { pass, requestsOf } = await showList({ interval, staleTime: 60_000 });
  expect(await requestsOf(() => pass(999))).toBe(0);
  expect(await requestsOf(() => pass(1))).toBe(1);
  setHidden(true);
  expect(await requestsOf(() => pass(3000))).toBe(0);
  setHidden(false);
  interval.value = false;
  await nextTick();
  expect(await requestsOf(() => pass(3000))).toBe(0);
});

it("lets a slow poll finish before the next one starts", async () => {
  const { api, list, pass } = await showList({ interval: 1000 });
  api.hold();
  await pass(1000);
  const slow = await api.next();
  await pass(2000);
  api.rows.push(book(4));
  slow.answer();
  await settled(list);
  expect([idsOf(list.rows), api.takeLog().length]).toEqual([[1, 2, 3, 4], 1]);
});

it("starts over when it is invalidated during a request", async () => {
  const { api, list } = await showList({ staleTime: 60_000 });
  api.hold();
  books.action.list.invalidate();
  const old = await api.next();
  old.apply();
  api.rows.pop();
  api.hold(false);
  books.action.list.invalidate();
  old.answer();
  await settled(list);
  expect(idsOf(list.rows)).toEqual([1, 2]);
});

it("stops listening and polling when its component goes", async () => {
  const { list, pass, requestsOf } = await showList({ interval: 1000, refetchOnFocus: true, refetchOnReconnect: true });
  list.unmount();
  const provoke = () => (fire(window, "focus"), fire(window, "online"), books.action.list.invalidate(), pass(5000));
  expect(await requestsOf(provoke)).toBe(0);
});

it("rests while KeepAlive has put it away, and catches up on its return", async () => {
  const pass = fakeClock();
  const api = await restApi();
  const visible = ref(true);
  const page = {
    setup() {
      const { rows } = useResourceList(books, () => ({}), { interval: 1000, staleTime: 60_000 });
      return () => idsOf(rows).join();
    },
  };
  const { element } = show(api.scope, () => h(KeepAlive, () => (visible.value ? h(page) : null)));
  await settled(books.action.list);
  visible.value = false;
  await nextTick();
  api.rows.pop();
  books.action.list.invalidate();
  await pass(3000);
  await settled(books.action.list);
  expect(api.takeLog()).toHaveLength(1);
  visible.value = true;
  await settled(books.action.list);
  expect(element.textContent).toBe("1,2");
});
