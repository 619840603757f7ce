import { TextEditorRevealType, ViewColumn, window, Range, type QuickPickItem } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { HandlerInfo, Place, StateInfo } from '../server/requests';
import { request } from './connection';
import { fileOf, goTo, type FileArgument } from './navigation';

interface Destination extends QuickPickItem {
  place: Place;
}

export function describeState({ detail, inheritedFrom }: StateInfo): string {
  return [detail, inheritedFrom && `from ${inheritedFrom}`].filter((it) => it).join(' · ');
}

export function describeHandler({ figures, inheritedFrom }: HandlerInfo): string {
  return [figures, inheritedFrom && `from ${inheritedFrom}`].filter((it) => it).join(' · ');
}

export async function goToState(client: LanguageClient, file: FileArgument): Promise<void> {
  const states = await statesIn(client, file);
  const items = states.map((state) => ({
    label: state.name,
    description: describeState(state),
    detail: state.handlers.map(({ name }) => name).join(', '),
    place: state.place,
  }));
  await goToPicked(
    items,
    items.length > 0
      ? 'Go to a state, by its name or by a message that it handles'
      : 'This file has no states',
  );
}

/** An inherited handler has no line in this file to carry a hint, so the list gives its figures. */
export async function goToInheritedHandler(
  client: LanguageClient,
  file: FileArgument,
): Promise<void> {
  const items = (await statesIn(client, file)).flatMap((state) =>
    state.handlers
      .filter(({ inheritedFrom }) => inheritedFrom !== undefined)
      .map((handler) => ({
        label: `${state.name}.${handler.name}`,
        description: describeHandler(handler),
        place: handler.place,
      })),
  );
  await goToPicked(
    items,
    items.length > 0 ? 'Go to an inherited handler' : 'This protocol inherits no handlers',
  );
}

async function statesIn(client: LanguageClient, file: FileArgument): Promise<StateInfo[]> {
  const uri = fileOf(file)?.toString();
  return uri === undefined ? [] : request(client, 'teapot/states', { uri });
}

/** Previews each place in the current file as the user moves through the list, and goes back if they give up. */
async function goToPicked(items: Destination[], placeHolder: string): Promise<void> {
  const editor = window.activeTextEditor;
  const visible = editor?.visibleRanges.at(0);
  const scrollTo = (range?: Range): void =>
    range && editor?.revealRange(range, TextEditorRevealType.AtTop);
  const preview = ({ place: { uri, line } }: Destination): void =>
    scrollTo(
      uri === editor?.document.uri.toString() ? new Range(line - 1, 0, line - 1, 0) : visible,
    );
  const choice = await window.showQuickPick(items, {
    placeHolder,
    matchOnDetail: true,
    matchOnDescription: true,
    onDidSelectItem: preview,
  });
  if (choice === undefined) scrollTo(visible);
  else await goTo(choice.place, { column: ViewColumn.Active });
}
