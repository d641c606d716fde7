import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { ROOT, startServer } from "../support/app";
import { testScope } from "../support/books";
import { tracker } from "./samples";
import { load } from "./support";

it("makes requests that Prism accepts, and reads its replies", async () => {
  // Prism's own examples break the bounds of the samples, and its server cannot make one of a recursive row.
  const paths = Object.entries(tracker.paths).filter(([path]) => !/samples|trees/.test(path));
  const { Ticket, Payment, Card, Bank } = tracker.components.schemas;
  const document = {
    ...tracker,
    paths: Object.fromEntries(paths),
    components: { schemas: { Ticket, Payment, Card, Bank } },
  };
  const { dir, stores } = await load(document);
  const mock = (port) => ["mock", "api.json", "--host", "127.0.0.1", "--port", String(port), "--multiprocess=false"];
  const prism = await startServer(
    process.execPath,
    (port) => [join(ROOT, "node_modules/.bin/prism"), ...mock(port)],
    dir,
  );
  onTestFinished(prism.close);

  const { tickets, payments, login, feedback } = stores;
  const params = { project: "shop", id: 1 };
  await testScope({ action: { endpoint: prism.url } }).run(async () => {
    await tickets.action.list({ params: { project: "shop" }, query: { status: "open", ids: [1, 2] } });
    await tickets.action.create({ params, body: { title: "A", due: new Date(0) } });
    for (const name of ["get", "close", "getStats", "delete"]) await tickets.action[name]({ params });
    await payments.action.create({ body: { id: 1, kind: "bank", iban: "NO93" } });
    await login.action.createLogin({ body: { user: "a b" } });
    await feedback.action.createFeedback({ body: { text: "Fine" } });
    await feedback.action.createFeedback({ body: { text: "Fine", file: new File(["a"], "a.txt") } });

    const withoutVersion = tickets.action.list({ params, headers: { "x-api-version": "1" } });
    await expect(withoutVersion).rejects.toMatchObject({ status: 422 });
  });
});
