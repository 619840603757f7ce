/**
 * Runs in the page, and lists what makes it hard to read: text under 10 px as drawn, text that
 * overlaps other text, text cut off by its drawing's edge, and sideways scrolling of the page.
 */
function inspect() {
  const faults = [];
  const root = document.documentElement;
  if (root.scrollWidth > root.clientWidth) faults.push(`the page is ${root.scrollWidth} px wide`);

  const pieces = [];
  const walker = document.createTreeWalker(document.querySelector('main'), NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const node = walker.currentNode;
    const parent = node.parentElement;
    const text = node.data.trim();
    if (text === '' || parent.closest('title, option') || !parent.checkVisibility()) continue;
    const matrix = parent.getScreenCTM?.();
    const scale = matrix ? Math.min(matrix.a, matrix.d) : 1;
    const size = parseFloat(getComputedStyle(parent).fontSize) * scale;
    if (size < 10) faults.push(`'${text}' is ${size.toFixed(1)} px`);
    const range = document.createRange();
    range.selectNode(node);
    const scroller = parent.closest('.table, .viewport, .canvas, ol');
    const drawing = parent.closest('.viewport svg, .canvas svg')?.getBoundingClientRect();
    for (const box of range.getClientRects()) {
      if (drawing && (box.left < drawing.left - 1 || box.right > drawing.right + 1))
        faults.push(`'${text}' is cut off`);
      pieces.push({ node, text, box, scroller, frame: scroller?.getBoundingClientRect() });
    }
  }

  // Within one scroller all the text counts. Between two, only what shows of each does.
  pieces.sort((a, b) => a.box.top - b.box.top);
  pieces.forEach((a, at) => {
    for (let next = at + 1; pieces[next]?.box.top < a.box.bottom; next++) {
      const b = pieces[next];
      const frames = a.scroller === b.scroller ? [] : [a.frame, b.frame].filter(Boolean);
      const boxes = [a.box, b.box, ...frames];
      const [across, down] = [
        ['left', 'right'],
        ['top', 'bottom'],
      ].map(
        ([start, end]) =>
          Math.min(...boxes.map((box) => box[end])) - Math.max(...boxes.map((box) => box[start])),
      );
      if (a.node !== b.node && across > 1 && down > 1)
        faults.push(`'${a.text}' overlaps '${b.text}'`);
    }
  });
  return { faults, pieces: pieces.length };
}

export async function legibilityFaults(page) {
  const { faults, pieces } = await page.evaluate(inspect);
  return pieces > 0 ? faults : ['the page has no text'];
}
