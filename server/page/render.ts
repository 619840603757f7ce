/** The pages. They are a bundle of their own, so that only those who ask for one load Graphviz. */
export { renderDiagram, type Diagram } from './diagram';
export type { Page } from './document';
export { renderNotice, type Notice } from './notice';
export { renderPage } from './runs';
export { renderSweep } from './sweep';
