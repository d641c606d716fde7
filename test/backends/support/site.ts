import { afterAll, beforeAll, beforeEach } from "vitest";
import { type RunningApp, startBuilt } from "../../support/app";
import { openPage } from "../../support/browser";
import { type Backend, type RunningBackend, startBackend } from "./backend";
import { APP } from "./build";

/** Runs a back end, and the app against it, for the tests of a suite. Each test starts with the seeded database. */
export function useSite(backend: Backend) {
  let server: RunningBackend;
  let app: RunningApp;

  beforeAll(async () => {
    server = await startBackend(backend);
    app = await startBuilt(APP, {
      NUXT_PUBLIC_BACKEND: backend.name,
      NUXT_PUBLIC_SHAPESTORE_ACTION_ENDPOINT: server.url,
    });
  });
  beforeEach(async () => {
    await server.reset();
  });
  afterAll(async () => {
    await app?.close();
    await server?.close();
  });

  /** The app's URL for a project (`"shop"`) or a ticket (`"shop/cart"`) of the seed. */
  function urlOf(place: string) {
    const [project, ticket] = place.split("/");
    const projectUrl = `${app.url}/projects/${server.keys[project]}`;
    return ticket ? `${projectUrl}/tickets/${server.keys[place]}` : projectUrl;
  }

  /** The API's path for a ticket of the seed. */
  function apiPathOf(place: string) {
    const collection = backend.path("tickets", server.keys[place.split("/")[0]]);
    return collection.endsWith("/") ? `${collection}${server.keys[place]}/` : `${collection}/${server.keys[place]}`;
  }

  async function open(place: string, query = "") {
    const opened = await openPage(urlOf(place) + query);
    opened.page.setDefaultTimeout(15_000);
    return opened;
  }

  return {
    get server() {
      return server;
    },
    get url() {
      return app.url;
    },
    urlOf,
    apiPathOf,
    open,
  };
}
