/** Calls `update` now, and again whenever the element's width changes while it is on the page. */
export function whenWidthChanges(element: HTMLElement, update: () => void): void {
  let width = element.offsetWidth;
  const observer = new ResizeObserver(() => {
    if (!element.isConnected) return observer.disconnect();
    if (element.offsetWidth === width) return;
    width = element.offsetWidth;
    update();
  });
  observer.observe(element);
  update();
}
