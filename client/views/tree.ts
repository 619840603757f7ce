import {
  EventEmitter,
  TreeItem,
  TreeItemCollapsibleState,
  window,
  type Disposable,
  type TreeDataProvider,
  type TreeView,
} from 'vscode';

type Rows = () => Row[] | Promise<Row[]>;

/** Edits come in bursts, and each refresh asks the server again for every open row. */
const PAUSE_MS = 300;

/** A row that finds its children only when it is opened. */
export class Row extends TreeItem {
  constructor(
    label: string,
    details: Partial<TreeItem>,
    readonly children?: Rows,
  ) {
    super(label, children ? TreeItemCollapsibleState.Collapsed : TreeItemCollapsibleState.None);
    Object.assign(this, details);
  }
}

export class Tree implements TreeDataProvider<Row>, Disposable {
  private readonly changes = new EventEmitter<void>();
  readonly onDidChangeTreeData = this.changes.event;
  readonly view: TreeView<Row>;
  private pending?: NodeJS.Timeout;

  constructor(
    id: string,
    private readonly roots: Rows,
    options: { canSelectMany?: boolean; showCollapseAll?: boolean } = {},
  ) {
    this.view = window.createTreeView(id, { treeDataProvider: this, ...options });
  }

  refresh(): void {
    this.changes.fire();
  }

  refreshSoon(): void {
    clearTimeout(this.pending);
    this.pending = setTimeout(() => this.refresh(), PAUSE_MS);
  }

  getChildren(parent?: Row): ReturnType<Rows> {
    return parent ? (parent.children?.() ?? []) : this.roots();
  }

  getTreeItem(row: Row): TreeItem {
    return row;
  }

  dispose(): void {
    clearTimeout(this.pending);
    this.view.dispose();
    this.changes.dispose();
  }
}
