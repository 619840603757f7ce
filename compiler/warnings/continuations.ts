import type { Diagnostic } from '../diagnostics';
import { lineAfter, removal } from '../fixes';
import { continuationFlow } from '../ir/continuations';
import { bodiesOf } from '../ir/flow';
import type { ResumePoint, Statement, Variable } from '../ir/program';
import { blocksOf, expressionsOf, joined, statementsIn } from '../ir/walk';
import { between, textOf } from '../source';
import { innerBlocks, type Statement as Written } from '../syntax/ast';
import { type Subject, type Warning, warningAt } from './subject';

export function misusedContinuations({ program }: Subject): Warning[] {
  const flow = continuationFlow(program);
  const statements = statementsIn(joined(bodiesOf(program)));
  const resumed = new Set(
    statements.filter((it) => it.kind === 'resume').flatMap((it) => flow.pointsOf(it.continuation)),
  );
  return [...new Set(statements.filter((it) => it.kind === 'suspend'))].flatMap((suspend) => {
    const point = program.resumePoints[suspend.point];
    const { continuation, state, span } = suspend;
    if (resumed.has(point)) {
      const message = `'${continuation.name}' has been resumed already, which is how the handler got here. A continuation runs once.`;
      return usesOfSpent(point.body, continuation).map((it) =>
        warningAt(it.span, 'resumed-twice', message, [], point.handler),
      );
    }
    const isPassed = suspend.args.some((it) => flow.pointsOf(it).includes(point));
    const cause = isPassed
      ? `'${state.name}' never resumes it`
      : `it is not passed to '${state.name}'`;
    return warningAt(
      span,
      'never-resumed',
      `The rest of this handler never runs: it is put in '${continuation.name}', but ${cause}.`,
      [],
      point.handler,
    );
  });
}

/** Up to the first statement that may give the variable another continuation. */
function usesOfSpent(body: Statement[], continuation: Variable): Statement[] {
  const mentions = (statement: Statement): boolean =>
    expressionsOf(statement).some((it) => it.kind === 'variable' && it.variable === continuation);
  const uses = [];
  for (const statement of body) {
    if ((statement.kind === 'assign' || statement.kind === 'call') && mentions(statement)) break;
    const isRenewed = statement.kind === 'suspend' && statement.continuation === continuation;
    if (!isRenewed && mentions(statement)) uses.push(statement);
    for (const block of blocksOf(statement)) uses.push(...usesOfSpent(block, continuation));
  }
  return uses;
}

/** The IR leaves dead code out, so this reads the tree. */
export function codeAfterResume({ tree }: Subject): Diagnostic[] {
  const resumes = (it: Written): boolean =>
    it.kind === 'resume' ||
    (it.kind === 'if' && it.then.some(resumes) && it.otherwise.some(resumes));
  const check = (block: Written[]): Diagnostic[] => {
    const at = block.findIndex(resumes);
    if (at < 0 || at === block.length - 1) return block.flatMap(innerBlocks).flatMap(check);
    const [resume, next, last] = [block[at], block[at + 1], block[block.length - 1]];
    const dead = between(next.extent ?? next.span, last.extent ?? last.span);
    const remove = { title: 'Remove the code that never runs', edits: [removal(dead)] };
    if (next.kind === 'resume' && textOf(next.span) === textOf(resume.span))
      return [
        warningAt(
          dead,
          'resumed-twice',
          'A continuation runs once, and this one has just been resumed.',
          [remove],
        ),
      ];
    const move = {
      title: 'Move the Resume after it',
      edits: [
        removal(resume.span),
        lineAfter(dead, textOf(removal(resume.span).span).trim().replace(/\)$/, ');')),
      ],
    };
    return [
      warningAt(
        dead,
        'code-after-resume',
        'This never runs: Resume does not come back.',
        resume.kind === 'resume' ? [move, remove] : [remove],
      ),
    ];
  };
  return tree.items
    .flatMap((it) => (it.kind === 'definition' ? it.handlers : []))
    .flatMap((it) => check(it.body.statements));
}

export function handlersThatStaySuspended({ program, tracer }: Subject): Warning[] {
  const staying = new Map<ResumePoint, string>();
  for (const handler of program.handlers) {
    if (!handler.stateParameters.some((it) => it.type.kind === 'cont')) continue;
    for (const { point, move } of tracer.step(handler))
      if (point && !move) staying.set(point, handler.state.name);
  }
  return Array.from(staying, ([{ span, handler }, waiting]) => {
    const { name, parameters } = handler.state;
    const edit = lineAfter(span, `State := ${name};`);
    return warningAt(
      span,
      'stays-suspended',
      `After this is resumed, the handler can end without SetState. The block then stays in '${waiting}', whose continuation is spent.`,
      parameters.length === 0
        ? [{ title: `Go back to '${name}' after the Suspend`, edits: [edit] }]
        : [],
      handler,
    );
  });
}
