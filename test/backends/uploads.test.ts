import { randomBytes } from "node:crypto";
import { expect, it } from "vitest";
import { openPage } from "../support/browser";
import { errorsOn, expectFailedRequest, expectStatus, file, save, writesIn } from "./support/forms";
import { pocketbase } from "./support/pocketbase";
import { useSite } from "./support/site";

const site = useSite(pocketbase);
const ALBUMS = "/api/collections/albums/records";
const albums = () => site.server.select("SELECT * FROM albums");

async function download(id, name) {
  const response = await fetch(`${site.server.url}/api/files/albums/${id}/${name}`);
  return Buffer.from(await response.arrayBuffer());
}

async function openNewAlbum() {
  const opened = await openPage(`${site.url}/albums/new`);
  await opened.page.getByLabel("Title").fill("Summer");
  await opened.page.getByLabel("Notes").fill("Typed with care");
  await opened.page.getByLabel("sea").check();
  return opened;
}

/** Sets the speed of uploads, in bytes per second. */
async function setNetwork(page, uploadThroughput, offline = false) {
  const session = await page.context().newCDPSession(page);
  await session.send("Network.enable");
  const conditions = { offline, latency: 0, downloadThroughput: -1 };
  await session.send("Network.emulateNetworkConditions", { ...conditions, uploadThroughput });
  return () => session.detach();
}

const progressOn = (page) => page.evaluate(() => document.querySelector("progress")?.value);
const typedOn = (page) => Promise.all(["Title", "Notes"].map((label) => page.getByLabel(label).inputValue()));

it("uploads a file, several files and the other fields in one request", async () => {
  const { page, requests } = await openNewAlbum();
  const cover = randomBytes(5000);
  await page.getByLabel("Place").fill("Porto");
  await page.getByLabel("Cover").setInputFiles(file("cover.bin", cover));
  await page.getByLabel("Photos").setInputFiles([file("one.txt"), file("two.txt")]);
  await save(page);

  const [album] = albums();
  expect(writesIn(requests)).toEqual([`POST ${ALBUMS}`]);
  expect(album).toMatchObject({ title: "Summer", notes: "Typed with care", tags: '["sea"]' });
  expect(JSON.parse(String(album.place))).toEqual({ name: "Porto" });
  expect(await download(album.id, album.cover)).toEqual(cover);
  const photos = await Promise.all(JSON.parse(String(album.photos)).map((name) => download(album.id, name)));
  expect(photos.map(String)).toEqual(["one.txt", "two.txt"]);
});

it("replaces a file and empties a list in one save", async () => {
  const created = await openNewAlbum();
  await created.page.getByLabel("Cover").setInputFiles(file("old.txt"));
  await save(created.page);

  const { page } = await openPage(`${site.url}/albums/${albums()[0].id}`);
  await page.getByLabel("sea").uncheck();
  await page.getByLabel("Cover").setInputFiles(file("new.txt"));
  await save(page);
  const [album] = albums();
  expect(album).toMatchObject({ title: "Summer", tags: "[]" });
  expect(String(await download(album.id, album.cover))).toBe("new.txt");
});

it("shows the progress of an upload, cancels it, and sends it again", async () => {
  const { page } = await openNewAlbum();
  const cover = randomBytes(900_000);
  await page.getByLabel("Cover").setInputFiles(file("cover.bin", cover));
  const restoreNetwork = await setNetwork(page, 50_000);
  await save(page, "pending");
  await expect.poll(() => progressOn(page)).toBeGreaterThan(0);
  const earlier = await progressOn(page);
  await expect.poll(() => progressOn(page)).toBeGreaterThan(earlier);
  expect(await progressOn(page)).toBeLessThan(1);

  await page.getByRole("button", { name: "Cancel" }).click();
  await expectStatus(page, "idle");
  expect([await progressOn(page), await errorsOn(page), albums()]).toEqual([undefined, {}, []]);
  expect(await typedOn(page)).toEqual(["Summer", "Typed with care"]);

  await restoreNetwork();
  await save(page);
  const [album, ...others] = albums();
  expect([await download(album.id, album.cover), others]).toEqual([cover, []]);
});

it("shows PocketBase's refusals at their fields, and keeps the typed text", async () => {
  const { page, problems } = await openNewAlbum();
  await page.getByLabel("Cover").setInputFiles(file("huge.bin", randomBytes(1_100_000)));
  await save(page, "error");
  expectFailedRequest(problems);
  expect(await errorsOn(page)).toEqual({ cover: expect.stringContaining("the maximum allowed file size") });
  expect([await typedOn(page), albums()]).toEqual([["Summer", "Typed with care"], []]);
});

it("keeps the typed text and the chosen file when the network fails", async () => {
  const { page, problems } = await openNewAlbum();
  await page.getByLabel("Cover").setInputFiles(file("cover.txt"));
  const restoreNetwork = await setNetwork(page, -1, true);
  await save(page, "error");
  expectFailedRequest(problems, "ERR_INTERNET_DISCONNECTED");
  expect(await errorsOn(page)).toEqual({ $form: "This could not be saved. Please try again." });
  expect(await typedOn(page)).toEqual(["Summer", "Typed with care"]);

  await restoreNetwork();
  await save(page);
  const [album] = albums();
  expect([album.notes, String(await download(album.id, album.cover))]).toEqual(["Typed with care", "cover.txt"]);
});
