import { basename } from 'node:path';
import { ThemeIcon, type TreeItem, type Uri } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { Member, StateInfo } from '../../server/requests';
import { request } from '../connection';
import { describeHandler, describeState } from '../go-to-state';
import { Row } from './tree';

/** `contextValue` decides which commands the row offers: see the menus in package.json. */
export function fileRow(file: Uri, details: Partial<TreeItem>, children?: Row['children']): Row {
  return new Row(
    basename(file.path),
    {
      id: file.toString(),
      resourceUri: file,
      // A row with children would be drawn as a folder.
      iconPath: ThemeIcon.File,
      command: { title: 'Open', command: 'vscode.open', arguments: [file] },
      ...details,
    },
    children,
  );
}

/** A protocol opens into its states, and a state into its handlers. */
export function protocolRow(client: LanguageClient, file: Uri, details: Partial<TreeItem>): Row {
  const uri = file.toString();
  return fileRow(file, details, async () => {
    const states = await request(client, 'teapot/states', { uri });
    return states.length > 0
      ? states.map((state) => stateRow(uri, state))
      : [new Row('', { description: 'No states' })];
  });
}

function stateRow(protocolUri: string, state: StateInfo): Row {
  const handlers = state.handlers.map((handler) =>
    memberRow(handler, {
      description: describeHandler(handler),
      iconPath: new ThemeIcon('symbol-event'),
    }),
  );
  return memberRow(
    state,
    {
      id: `${protocolUri} ${state.name}`,
      description: describeState(state),
      iconPath: new ThemeIcon('symbol-class'),
    },
    handlers.length > 0 ? () => handlers : undefined,
  );
}

function memberRow(
  { name, place }: Member,
  details: Partial<TreeItem>,
  children?: Row['children'],
): Row {
  const command = { title: 'Go to Source', command: 'teapot.goToSource', arguments: [place] };
  const tooltip = [name, details.description].filter((it) => it).join(': ');
  return new Row(name, { command, tooltip, ...details }, children);
}
