import type { Medium } from '../ir/kinds';
import type { Statement } from '../ir/program';
import { NO_NODE } from '../ir/types';
import { asks } from '../ir/walk';
import { type Context } from './context';

/** A protocol uses a bus or a network, and the built-ins of the other mean nothing in it. */
export function checkInterconnect(
  context: Context,
  medium: Medium,
  inHandlers: readonly Statement[],
): void {
  for (const statement of inHandlers) {
    if (medium === 'bus' && statement.kind === 'send') {
      context.error(
        statement.span,
        'misplaced',
        'A bus protocol has no network to send on. Use Broadcast.',
      );
    } else if (medium !== 'bus' && needsBus(statement, medium === 'grid')) {
      context.error(
        statement.span,
        'misplaced',
        "This needs a bus, but no state is marked 'Initial Bus'.",
      );
    } else if (medium !== 'grid' && needsGrid(statement)) {
      context.error(
        statement.span,
        'misplaced',
        "This needs a grid of buses, but no state is marked 'Initial Grid'.",
      );
    }
  }
}

function needsBus(statement: Statement, isOnGrid: boolean): boolean {
  const effect = statement.kind === 'effect' ? statement.effect : undefined;
  if (statement.kind === 'broadcast' || effect === 'WriteBack' || effect === 'WriteThrough')
    return true;
  return (
    !isOnGrid && (effect === 'Supply' || effect === 'AssertShared' || asks(statement, 'SharedLine'))
  );
}

function needsGrid(statement: Statement): boolean {
  if (statement.kind === 'send' && statement.to.kind === 'constant')
    return statement.to.value < NO_NODE;
  return (
    (statement.kind === 'effect' && statement.effect === 'LookAgain') ||
    asks(statement, 'IsSecondLook')
  );
}
