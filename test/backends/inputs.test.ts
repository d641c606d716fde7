import { describe, expect, it } from "vitest";
import { newVisitor, openPage } from "../support/browser";
import { django } from "./support/django";
import { errorsOn, expectFailedRequest, file, save, writesIn } from "./support/forms";
import { useSite } from "./support/site";

const site = useSite(django);
const VARIANTS = ["required", "optional", "nullable"];
const REQUIRED = "This field is required.";
const NONE_CHOSEN = { required_several: "Choose at least 1.", required_files: "Choose at least 1." };

// What a visitor enters, which is also what the page shows.
const FIRST = {
  text: "Hello",
  number: "1.5",
  checkbox: true,
  radio: "a",
  select: "7",
  several: ["a", "c"],
  date: "2027-01-01",
  datetime: "2027-01-01T00:30",
  time: "09:15",
  textarea: "Two\nlines",
  file: "one.txt",
  files: ["two.txt", "three.txt"],
};
const SECOND = {
  text: "Ünï & 0",
  number: "0",
  checkbox: false,
  radio: "b",
  select: "0",
  several: ["b"],
  date: "2026-12-31",
  datetime: "2027-07-01T23:45",
  time: "00:00",
  textarea: "One line",
  file: "four.txt",
  files: ["five.txt"],
};
const EMPTY = {
  ...Object.fromEntries(Object.keys(FIRST).map((kind) => [kind, ""])),
  checkbox: false,
  several: [],
  files: [],
};

/** An emptied list is `[]`, an unticked box is false, and a text that may be empty stays a text. */
const EMPTY_COLUMNS = {
  ...Object.fromEntries(Object.keys(FIRST).map((kind) => [kind, null])),
  text: "",
  checkbox: 0,
  several: [],
  files: [],
};

async function enter(page, variant, entries) {
  const group = page.locator(`fieldset[name=${variant}]`);
  for (const [kind, value] of Object.entries<never>(entries)) {
    const input = group.locator(`:not(output)[name=${kind}]`);
    if (kind === "checkbox") await input.setChecked(value);
    else if (kind === "radio") await group.locator(`[type=radio][value="${value}"]`).check();
    else if (kind === "select" || kind === "several") await input.selectOption(value);
    else if (kind.startsWith("file")) await chooseFiles(group, kind, [value].flat().filter(Boolean), variant);
    else await input.fill(value);
  }
}

/** Emptying the input takes back a choice. A stored file is still shown then, and goes by its own button. */
async function chooseFiles(group, kind, names, variant) {
  const input = group.locator(`input[name=${kind}]`);
  if (!names.length) await input.setInputFiles(file("mistake.txt"));
  await input.setInputFiles(names.map((name) => file(`${variant}-${name}`)));
  if (names.length) return;
  const shownNames = await group.locator(`output[name=${kind}]`).textContent();
  expect(shownNames).not.toContain("mistake");
  if (shownNames) await group.locator(`button[name=remove-${kind}]`).click();
}

/** Reads the inputs themselves. */
function shown(page, variant) {
  return page.locator(`fieldset[name=${variant}]`).evaluate((group) => {
    const texts = ["text", "number", "select", "date", "datetime", "time", "textarea"];
    const namesOf = (kind) => group.querySelector(`output[name=${kind}]`).value.replaceAll(`${group.name}-`, "");
    return {
      ...Object.fromEntries(texts.map((kind) => [kind, group.elements[kind].value])),
      checkbox: group.elements.checkbox.checked,
      radio: group.querySelector("[type=radio]:checked")?.value ?? "",
      several: [...group.elements.several.selectedOptions].map(({ value }) => value),
      file: namesOf("file"),
      files: namesOf("files").split(",").filter(Boolean),
    };
  });
}

/** The columns of one variant of the only row. Django makes the name of a file unique, and has "" for no file. */
function stored(variant) {
  const [row, ...others] = site.server.select("SELECT * FROM inputs_sample");
  expect(others).toEqual([]);
  const plainName = (text) => text?.replaceAll(`${variant}-`, "").replace(/_\w{7}\.txt/g, ".txt");
  const columns = Object.fromEntries(Object.keys(FIRST).map((kind) => [kind, row[`${variant}_${kind}`]]));
  return {
    ...columns,
    several: JSON.parse(String(columns.several)),
    file: plainName(columns.file) || null,
    files: JSON.parse(plainName(columns.files) ?? null),
  };
}

describe.each([
  { timezoneId: "America/Los_Angeles", first: "2027-01-01 08:30:00", second: "2027-07-02 06:45:00" },
  { timezoneId: "Pacific/Auckland", first: "2026-12-31 11:30:00", second: "2027-07-01 11:45:00" },
])("native inputs in $timezoneId", ({ timezoneId, first, second }) => {
  const FIRST_COLUMNS = { ...FIRST, number: 1.5, checkbox: 1, select: 7, datetime: first, time: "09:15:00" };
  const SECOND_COLUMNS = { ...SECOND, number: 0, checkbox: 0, select: 0, datetime: second, time: "00:00:00" };

  const open = async (path) => openPage(`${site.url}/samples/${path}`, await newVisitor({ timezoneId }));

  /** Creates a row with every input filled, and opens the page that edits it. */
  async function openFilled(query = "") {
    const { page } = await open("new");
    for (const variant of VARIANTS) await enter(page, variant, FIRST);
    await save(page);
    return open(`${site.server.select("SELECT id FROM inputs_sample")[0].id}${query}`);
  }

  async function expectShown(page, variant, entries) {
    const { time, file, files, ...others } = await shown(page, variant);
    const plain = (name) => name.replace(/_\w{7}\.txt/, ".txt");
    expect({ ...others, time: time.slice(0, 5), file: plain(file), files: files.map(plain) }).toEqual(entries);
  }

  it("asks for each required input that was left alone, and sends nothing", async () => {
    const { page, requests } = await open("new");
    for (const variant of VARIANTS) await expectShown(page, variant, EMPTY);
    await save(page, "invalid");
    expect(await errorsOn(page)).toEqual({
      ...Object.fromEntries(Object.keys(FIRST).map((kind) => [`required_${kind}`, REQUIRED])),
      required_checkbox: undefined,
      ...NONE_CHOSEN,
    });
    expect(writesIn(requests)).toEqual([]);
  });

  it("stores what was entered, and shows the same on the edit page", async () => {
    const { page, requests } = await openFilled();
    for (const variant of VARIANTS) {
      expect(stored(variant)).toEqual(FIRST_COLUMNS);
      await expectShown(page, variant, FIRST);
    }
    await save(page, "unchanged");
    expect(writesIn(requests)).toEqual([]);
  });

  it("stores nothing for the inputs that were filled and emptied before a create", async () => {
    const { page } = await open("new");
    for (const variant of VARIANTS) await enter(page, variant, FIRST);
    for (const variant of ["optional", "nullable"]) await enter(page, variant, EMPTY);
    await save(page);
    expect(stored("required")).toEqual(FIRST_COLUMNS);
    // A choice of files that is taken back leaves the field as if it had not been touched.
    expect(stored("optional")).toEqual({ ...EMPTY_COLUMNS, files: null });
    expect(stored("nullable")).toEqual({ ...EMPTY_COLUMNS, text: null, files: null });
  });

  it.each(["update", "replace"])("stores a change of every input, by %s", async (action) => {
    const { page } = await openFilled(`?action=${action}`);
    for (const variant of VARIANTS) await enter(page, variant, SECOND);
    await save(page);
    for (const variant of VARIANTS) {
      expect(stored(variant)).toEqual(SECOND_COLUMNS);
      await expectShown(page, variant, SECOND);
    }
    expect(await page.locator("[type=file]").evaluateAll((all) => all.flatMap(({ files }) => [...files]))).toEqual([]);
  });

  it("clears the nullable columns, and leaves all others as they were", async () => {
    const { page } = await openFilled();
    await enter(page, "nullable", EMPTY);
    await save(page);
    expect(VARIANTS.map(stored)).toEqual([FIRST_COLUMNS, FIRST_COLUMNS, EMPTY_COLUMNS]);
    await expectShown(page, "nullable", EMPTY);

    // There is nothing to save after filling them again and emptying them.
    await enter(page, "nullable", { ...FIRST, text: "" });
    await enter(page, "nullable", EMPTY);
    expect(await errorsOn(page)).toEqual({});
    await save(page, "unchanged");
  });

  it("says at each field what a PATCH cannot clear, and sends nothing", async () => {
    const { page, requests } = await openFilled();
    for (const variant of ["required", "optional"]) await enter(page, variant, EMPTY);
    await save(page, "invalid");
    const valueless = ["number", "radio", "select", "date", "datetime", "time", "textarea", "file"];
    expect(await errorsOn(page)).toEqual(
      Object.fromEntries([
        ...Object.entries(NONE_CHOSEN),
        ...[...valueless, "text"].map((kind) => [`required_${kind}`, REQUIRED]),
        ...valueless.map((kind) => [`optional_${kind}`, "This field cannot be emptied."]),
      ]),
    );
    expect(writesIn(requests)).toEqual([]);
  });

  it("leaves the emptied optional fields out of a PUT, and keeps the files that were not touched", async () => {
    const { page } = await openFilled("?action=replace");
    const { file, ...emptied } = EMPTY as typeof FIRST;
    await enter(page, "optional", emptied);
    await save(page);
    expect(VARIANTS.map(stored)).toEqual([FIRST_COLUMNS, { ...EMPTY_COLUMNS, file: FIRST.file }, FIRST_COLUMNS]);
  });
});

describe("rows of a form", () => {
  async function openOrder(zipCode, lines) {
    const opened = await openPage(`${site.url}/order`);
    const { page } = opened;
    await page.getByLabel("Zip code").fill(zipCode);
    for (const [title, count] of lines) {
      await page.getByRole("button", { name: "Add" }).click();
      await page.getByLabel("Title").last().fill(title);
      await page.getByLabel("Count").last().fill(count);
    }
    return opened;
  }
  const lineErrors = (page) => page.locator("fieldset p").allTextContents();
  const press = (page, name, index) => page.getByRole("button", { name }).nth(index).click();
  const TOO_MANY = "Ensure this value is less than or equal to 9.";

  it.each(["as JSON", "with a file"])("keeps Django's nested errors at their rows, and saves %s", async (how) => {
    const { page, problems } = await openOrder("x", [
      ["Tea", "1"],
      ["Cups", "12"],
      ["Pot", "2"],
    ]);
    if (how === "with a file") await page.getByLabel("Receipt").setInputFiles(file("receipt.txt"));
    await save(page, "error");
    expectFailedRequest(problems);
    expect(await page.locator("#zip-error").textContent()).toBe("This value does not match the required pattern.");
    expect(await lineErrors(page)).toEqual(["", TOO_MANY, ""]);

    await press(page, "Up", 1);
    expect(await lineErrors(page)).toEqual([TOO_MANY, "", ""]);
    await press(page, "Remove", 0);
    expect(await lineErrors(page)).toEqual(["", ""]);
    await press(page, "Up", 1);
    await page.getByLabel("Zip code").fill("1234");
    await save(page);

    const [{ address, lines, receipt }] = site.server.select("SELECT * FROM inputs_order");
    expect([JSON.parse(String(address)), JSON.parse(String(lines)), receipt]).toEqual([
      { zip_code: "1234" },
      [
        { title: "Pot", count: 2 },
        { title: "Tea", count: 1 },
      ],
      how === "with a file" ? "receipt.txt" : "",
    ]);
  });
});
