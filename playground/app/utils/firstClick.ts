/** For a button that is gone after its click: the second click of a double click lands on the one that takes its place. */
export function firstClick(event: MouseEvent, act: () => unknown) {
  if (event.detail <= 1) act();
}
