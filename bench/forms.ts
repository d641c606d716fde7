import { chromium } from "playwright-core";
import { ensureChromium, findChromium } from "../scripts/chromium.mjs";
import { bundlePage } from "./bundle.ts";
import { atMost, interleave, printTable, type Verdict } from "./measure.ts";

const FRAME_MS = 16.7;

export async function benchForms(): Promise<Verdict[]> {
  ensureChromium();
  const content = await bundlePage("bench/forms-page.ts");
  const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu"] });

  /** Each has a page of its own, since a form hears the input events of its whole document. */
  async function typist(count: number, hasRowComponents: boolean, hasForm: boolean): Promise<() => Promise<number>> {
    const page = await browser.newPage();
    await page.setContent("<main></main>");
    await page.addScriptTag({ content, type: "module" });
    await page.waitForFunction("window.mount");
    await page.evaluate(`void (window.type = mount(${count}, ${hasRowComponents}, ${hasForm}))`);
    return () => page.evaluate<number>("type()");
  }

  try {
    const rows: [string, number, number, number, number][] = [];
    for (const [name, hasRowComponents] of [
      ["one component", false],
      ["a component for each line", true],
    ] as const) {
      const typists = [
        await typist(50, hasRowComponents, true),
        await typist(500, hasRowComponents, true),
        await typist(500, hasRowComponents, false),
      ];
      const [short, long, bare] = (await interleave(typists, 20)) as [number, number, number];
      rows.push([name, short, long, long / short, bare]);
    }
    printTable(
      "A keystroke in a form, in Chromium: from the input event to the patched DOM, ms",
      ["the lines are in", "50 lines", "500 lines", "500 ÷ 50", "500 lines, `reactive` alone"],
      rows,
    );
    return rows.flatMap(([name, , long, growth]) => [
      atMost(`a keystroke in 500 lines, in ${name}`, long, FRAME_MS, "ms"),
      atMost(`a keystroke in 500 lines ÷ in 50, in ${name}`, growth, 10),
    ]);
  } finally {
    await browser.close();
  }
}
