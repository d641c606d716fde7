/** What the browser is doing with this tab. */
export interface Page {
  readonly isHidden: boolean;
  /** The tab is being frozen, closed, or put into the back-forward cache, so it will answer nobody. */
  readonly isSuspended: boolean;
  /** When the visitor last turned to it, or when it began to be watched. */
  readonly usedAt: number;
}

/** Follows the tab until `signal` aborts, and calls `onChange` after each change. */
export function watchPage(signal: AbortSignal, onChange: () => void): Page {
  const page = { isHidden: !!document.hidden, isSuspended: false, usedAt: Date.now() };

  function on(target: EventTarget, event: string, isSuspended?: boolean): void {
    function listener(): void {
      page.isHidden = !!document.hidden;
      page.isSuspended = isSuspended ?? page.isSuspended;
      if (!page.isHidden) page.usedAt = Date.now();
      onChange();
    }
    target.addEventListener(event, listener, { signal });
  }
  on(document, "visibilitychange");
  on(window, "focus", false);
  on(document, "freeze", true);
  on(document, "resume", false);
  on(window, "pagehide", true);
  on(window, "pageshow", false);
  return page;
}
