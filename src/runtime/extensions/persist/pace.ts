import { SERVER } from "../../diagnostics/environment";

/** A save after an event waits until none has come for this long, and at most for the second time. */
const QUIET_MS = 300;
const MAX_DELAY_MS = 5000;
/** How long one task works on the text of a save. */
const SLICE_MS = 5;

/** When a save happens. A burst of events shares one, and a long one lets the page render. A page that is being left waits for neither. */
export class Pace {
  private timer?: ReturnType<typeof setTimeout>;
  private deadline = 0;
  /** Ends the pause between two slices. */
  private resume?: () => void;
  private isHurried = false;
  private readonly onHide = (event: Event): void => {
    if (event.type === "pagehide" || document.hidden) this.hurry();
  };

  constructor(private readonly save: () => void) {
    if (SERVER) return;
    window.addEventListener("pagehide", this.onHide);
    window.addEventListener("visibilitychange", this.onHide);
  }

  get isWaiting(): boolean {
    return this.timer !== undefined;
  }

  /** Saves once the events have stopped. */
  later(): void {
    if (!this.isWaiting) this.deadline = Date.now() + MAX_DELAY_MS;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.now(), Math.min(QUIET_MS, this.deadline - Date.now()));
  }

  now(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.save();
  }

  private hurry(): void {
    this.isHurried = true;
    this.resume?.();
    if (this.isWaiting) this.now();
    setTimeout(() => {
      this.isHurried = false;
    });
  }

  /** Works through items in slices, with a task between two. It returns a promise only where there is such a pause. */
  each<Item>(items: readonly Item[], work: (item: Item) => void): Promise<void> | undefined {
    const sliceEnd = performance.now() + SLICE_MS;
    const mayPause = !this.isHurried && !SERVER && !document.hidden;
    for (const [index, item] of items.entries()) {
      if (mayPause && performance.now() > sliceEnd) {
        return this.nextTask().then(() => this.each(items.slice(index), work));
      }
      work(item);
    }
  }

  private nextTask(): Promise<void> {
    return new Promise((resolve) => {
      this.resume = resolve;
      setTimeout(resolve);
    });
  }

  stop(): void {
    this.hurry();
    if (SERVER) return;
    window.removeEventListener("pagehide", this.onHide);
    window.removeEventListener("visibilitychange", this.onHide);
  }
}
