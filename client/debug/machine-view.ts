import {
  EventEmitter,
  ThemeColor,
  ThemeIcon,
  TreeItem,
  TreeItemCollapsibleState,
  window,
  type Disposable,
  type TreeDataProvider,
  type TreeView,
} from 'vscode';
import type { DebugRequests, Filter, ViewName, ViewRow } from '../../server/debug/messages';

type Ask = (
  args: DebugRequests['teapot/view']['args'],
) => Promise<DebugRequests['teapot/view']['body'] | undefined>;

interface Row extends ViewRow {
  path: string[];
  hasChanged: boolean;
}

const EXPANSIONS = {
  none: TreeItemCollapsibleState.None,
  closed: TreeItemCollapsibleState.Collapsed,
  open: TreeItemCollapsibleState.Expanded,
};

/** One tree of the machine's state. It asks for children only as they are opened. */
export class MachineView implements TreeDataProvider<Row>, Disposable {
  private readonly changes = new EventEmitter<void>();
  readonly onDidChangeTreeData = this.changes.event;
  private readonly tree: TreeView<Row>;
  private filter: Filter = {};
  /** What each parent's children said, at this stop and at the one before. */
  private shown = new Map<string, Map<string, string | undefined>>();
  private shownBefore = this.shown;

  constructor(
    private readonly name: ViewName,
    private readonly ask: Ask,
  ) {
    this.tree = window.createTreeView(`teapot.${name}`, {
      treeDataProvider: this,
      showCollapseAll: true,
    });
  }

  /** The machine has moved. */
  update(): void {
    [this.shownBefore, this.shown] = [
      this.shown,
      new Map<string, Map<string, string | undefined>>(),
    ];
    this.changes.fire();
  }

  reset(filter: Filter): void {
    this.filter = filter;
    this.shown.clear();
    this.update();
  }

  async getChildren(parent?: Row): Promise<Row[]> {
    const path = parent?.path ?? [];
    const reply = await this.ask({ view: this.name, path, filter: this.filter });
    if (parent === undefined) this.tree.description = reply && this.describe(reply);
    const rows = reply?.rows ?? [];
    const id = JSON.stringify(path);
    const before = this.shownBefore.get(id);
    this.shown.set(id, new Map(rows.map((it) => [it.key, it.value])));
    return rows.map((it) => ({
      ...it,
      path: [...path, it.key],
      hasChanged: before !== undefined && (!before.has(it.key) || before.get(it.key) !== it.value),
    }));
  }

  getTreeItem({ label, value, icon, location, expansion, path, hasChanged }: Row): TreeItem {
    const item = new TreeItem(
      { label, highlights: hasChanged ? [[0, label.length]] : [] },
      EXPANSIONS[expansion],
    );
    item.id = JSON.stringify(path);
    item.description = value;
    item.tooltip = [label, value].filter((it) => it !== undefined).join(': ');
    item.accessibilityInformation = { label: `${item.tooltip}${hasChanged ? ', changed' : ''}` };
    item.iconPath = new ThemeIcon(
      icon ?? 'blank',
      hasChanged ? new ThemeColor('charts.yellow') : undefined,
    );
    if (location !== undefined)
      item.command = { title: 'Go to Source', command: 'teapot.reveal', arguments: [location] };
    return item;
  }

  dispose(): void {
    this.tree.dispose();
    this.changes.dispose();
  }

  private describe({ cycle, events }: DebugRequests['teapot/view']['body']): string {
    const { node, block } = this.filter;
    const time =
      cycle === undefined
        ? `event ${events.toLocaleString('en-US')}`
        : `cycle ${cycle.toLocaleString('en-US')}`;
    return [
      time,
      ...(node === undefined ? [] : [`node ${node}`]),
      ...(block === undefined ? [] : [`block ${block}`]),
    ].join(' · ');
  }
}
