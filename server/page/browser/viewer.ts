import { whenWidthChanges } from './resizing';
import { recall, remember } from './saved-view';

/** The smallest text in a graph is 11 px, and it starts at no less than 10. */
const LEGIBLE_SCALE = 0.92;
const MIN_SCALE = 0.2;
const MAX_SCALE = 4;
const ZOOM_STEP = 1.25;
const KEY_STEP = 60;
/** A press that moves no further than this is a click. */
const CLICK_SLACK = 4;
/** Zooming in may make the viewport this tall, if it started shorter. */
const ROOM_TO_GROW = 420;

interface View {
  /** The name of the vertex in focus, or empty for the whole graph. */
  focus: string;
  /** Absent until the reader zooms, so that the graph follows the column's width. */
  scale?: number;
  scroll?: { left: number; top: number };
}

/**
 * Pans, zooms and focuses a graph. The viewport starts as tall as its graph and never takes the
 * plain wheel, so the page scrolls past it as past a picture.
 */
export class Viewer {
  private readonly key: string;
  private readonly templates: HTMLTemplateElement[];
  private view: View;
  private scale = 1;

  static attach(root: HTMLElement): void {
    const viewport = root.querySelector<HTMLElement>('.viewport');
    const select = root.querySelector('select');
    if (viewport && select) new Viewer(root, viewport, select);
  }

  private constructor(
    root: HTMLElement,
    private readonly viewport: HTMLElement,
    private readonly select: HTMLSelectElement,
  ) {
    this.key = `graph ${root.dataset.key}`;
    this.templates = [...root.querySelectorAll('template')];
    const saved = recall<View>(this.key);
    this.view = saved && this.has(saved.focus) ? saved : { focus: select.value };
    whenWidthChanges(root, () => this.show());
    select.addEventListener('change', () => this.focusOn(select.value));
    for (const button of root.querySelectorAll('button'))
      button.addEventListener('click', () => this.press(button.dataset.zoom));
    viewport.addEventListener('keydown', (event) => this.onKey(event));
    viewport.addEventListener('wheel', (event) => this.onWheel(event), { passive: false });
    viewport.addEventListener('pointerdown', (event) => this.drag(event));
    viewport.addEventListener('dragstart', (event) => event.preventDefault());
    viewport.addEventListener('scroll', () => this.save());
    viewport.addEventListener('click', ({ target }) => {
      if (target instanceof Element && target.closest('.focus-button'))
        this.focusOn(vertexAt(target));
    });
    for (const type of ['pointerover', 'focusin'])
      viewport.addEventListener(type, ({ target }) => this.highlight(vertexAt(target)));
    for (const type of ['pointerleave', 'focusout'])
      viewport.addEventListener(type, () => this.highlight(undefined));
  }

  private get svg(): SVGSVGElement {
    return this.viewport.firstElementChild as SVGSVGElement;
  }

  private get fittingScale(): number {
    return this.viewport.clientWidth / this.svg.viewBox.baseVal.width;
  }

  private has(focus: string): boolean {
    return this.templates.some((template) => template.dataset.focus === focus);
  }

  /** Shows the widest drawing of the view that fits legibly, or else the narrowest. */
  private show(): void {
    const { viewport, view } = this;
    const drawings = this.templates
      .filter((template) => template.dataset.focus === view.focus)
      .map((template) => template.content.firstElementChild as SVGSVGElement);
    const fits = (svg: SVGSVGElement): boolean =>
      LEGIBLE_SCALE * svg.viewBox.baseVal.width <= viewport.clientWidth;
    viewport.replaceChildren(
      (drawings.find(fits) ?? drawings[drawings.length - 1]).cloneNode(true),
    );
    this.select.value = view.focus;
    const start = Math.min(1, Math.max(LEGIBLE_SCALE, this.fittingScale));
    this.resize(start);
    viewport.style.maxHeight = '';
    viewport.style.maxHeight = `${Math.max(ROOM_TO_GROW, viewport.offsetHeight)}px`;
    this.resize(view.scale ?? start);
    viewport.scrollTo(view.scroll ?? { left: this.leftThatCentresStart(), top: 0 });
  }

  private leftThatCentresStart(): number {
    const start = this.svg.querySelector<SVGGraphicsElement>('.focus, .initial')?.getBBox();
    return start ? this.scale * (start.x + start.width / 2) - this.viewport.clientWidth / 2 : 0;
  }

  private resize(scale: number): void {
    const { width, height } = this.svg.viewBox.baseVal;
    this.scale = scale;
    this.svg.setAttribute('width', String(Math.floor(scale * width)));
    this.svg.setAttribute('height', String(Math.ceil(scale * height)));
  }

  private save(): void {
    const { scrollLeft: left, scrollTop: top } = this.viewport;
    this.view.scroll = { left, top };
    remember(this.key, this.view);
  }

  private focusOn(focus: string | undefined): void {
    if (focus === undefined || !this.has(focus)) return;
    const hadKeyboard = this.viewport.contains(document.activeElement);
    this.view = { focus };
    this.show();
    this.save();
    if (hadKeyboard) this.viewport.focus({ preventScroll: true });
    if (this.viewport.getBoundingClientRect().top < 0)
      this.viewport.parentElement?.scrollIntoView();
  }

  /** Keeps the point of the graph that is under `anchor` where it is. By default that is the middle of what can be seen. */
  private zoomTo(wanted: number, anchor?: { x: number; y: number }): void {
    const frame = this.viewport.getBoundingClientRect();
    const { x, y } = anchor ?? {
      x: frame.left + frame.width / 2,
      y: (Math.max(0, frame.top) + Math.min(innerHeight, frame.bottom)) / 2,
    };
    const before = this.svg.getBoundingClientRect();
    this.view.scale = Math.min(MAX_SCALE, Math.max(Math.min(MIN_SCALE, this.fittingScale), wanted));
    this.resize(this.view.scale);
    const after = this.svg.getBoundingClientRect();
    this.viewport.scrollBy(
      after.left + ((x - before.left) * after.width) / before.width - x,
      after.top + ((y - before.top) * after.height) / before.height - y,
    );
    this.save();
  }

  private press(button: string | undefined): void {
    if (button === 'fit') this.zoomTo(Math.min(1, this.fittingScale));
    else this.zoomTo(button === 'in' ? this.scale * ZOOM_STEP : this.scale / ZOOM_STEP);
  }

  /** Whatever the viewport cannot scroll vertically, the page does. */
  private pan(across: number, down: number): void {
    const { scrollTop } = this.viewport;
    this.viewport.scrollBy(across, down);
    scrollBy(0, Math.trunc(down - (this.viewport.scrollTop - scrollTop)));
  }

  private onKey(event: KeyboardEvent): void {
    const actions: Partial<Record<string, () => void>> = {
      ArrowLeft: () => this.pan(-KEY_STEP, 0),
      ArrowRight: () => this.pan(KEY_STEP, 0),
      ArrowUp: () => this.pan(0, -KEY_STEP),
      ArrowDown: () => this.pan(0, KEY_STEP),
      '+': () => this.press('in'),
      '=': () => this.press('in'),
      '-': () => this.press('out'),
      '0': () => this.focusOn(this.view.focus),
      f: () => this.focusOn(vertexAt(event.target)),
      Escape: () => this.focusOn(''),
    };
    const action = actions[event.key === 'F' ? 'f' : event.key];
    if (action === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  /** A pinch on a touchpad arrives as Ctrl and the wheel. */
  private onWheel(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const steps = Math.max(-1, Math.min(1, -event.deltaY / 40));
    this.zoomTo(this.scale * ZOOM_STEP ** steps, event);
  }

  private drag(start: PointerEvent): void {
    const { viewport } = this;
    const isOnScrollbar = start.target === viewport && start.offsetY > viewport.clientHeight;
    if (start.button !== 0 || start.pointerType === 'touch' || isOnScrollbar) return;
    const ending = new AbortController();
    let last = start;
    const move = (event: PointerEvent): void => {
      if (event.buttons === 0) return ending.abort();
      if (last === start && Math.hypot(event.x - start.x, event.y - start.y) <= CLICK_SLACK) return;
      // The captured pointer's click goes to the viewport, and so follows no link.
      viewport.setPointerCapture(event.pointerId);
      this.pan(last.x - event.x, last.y - event.y);
      last = event;
    };
    addEventListener('pointermove', move, { signal: ending.signal });
    for (const type of ['pointerup', 'pointercancel'])
      addEventListener(type, () => ending.abort(), { signal: ending.signal });
  }

  private highlight(name: string | undefined): void {
    const isWhole = this.view.focus === '';
    for (const edge of this.svg.querySelectorAll<SVGElement>('.edge')) {
      const { from, to } = edge.dataset;
      edge.classList.toggle(
        'dimmed',
        isWhole && name !== undefined && from !== name && to !== name,
      );
    }
  }
}

function vertexAt(target: EventTarget | null): string | undefined {
  return target instanceof Element
    ? target.closest<SVGElement>('.vertex')?.dataset.name
    : undefined;
}
