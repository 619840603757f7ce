import { whenWidthChanges } from './resizing';
import { keepScrollPosition } from './saved-view';

/** Row headings that took more of the width than this would hide the figures that they head. */
const MAX_HELD_SHARE = 0.65;

/** The style sheet holds the headings in view. Where there are several to a row, each needs its own offset. */
export function attachTable(scroller: HTMLElement, index: number): void {
  keepScrollPosition(scroller, `table ${index}`);
  whenWidthChanges(scroller, () => {
    let left = 0;
    const heads = scroller.querySelectorAll('thead .name');
    const widths = Array.from(heads, (head) => head.getBoundingClientRect().width);
    widths.forEach((width, column) => {
      const isHeld = left + width <= MAX_HELD_SHARE * scroller.clientWidth;
      for (const cell of scroller.querySelectorAll<HTMLElement>(`.name:nth-child(${column + 1})`))
        cell.style.left = isHeld ? `${left}px` : 'auto';
      left += width;
    });
  });
}
