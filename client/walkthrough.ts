import { commands } from 'vscode';

/** A step of the walkthrough is ticked when its work is done, and not when its command is started and cancelled. */
export function reachMilestone(name: 'madeProtocol' | 'ran' | 'foundBug' | 'mended'): void {
  void commands.executeCommand('setContext', `teapot.${name}`, true);
}
