import { DesignGrammar } from './design-grammar';
import type { Rule } from './expression-grammar';
import * as T from './tokens';

/** Lists of items, declarations or handlers, and the places where reading can resume after a slip. */
export abstract class BlockGrammar extends DesignGrammar {
  /** Reads `Begin`, the members and `End`. */
  protected block<Member>(
    rule: Rule<Member | undefined>,
    what: string,
    atMember: () => boolean,
    atEnd = (): boolean => this.atBlockEnd(),
  ): Member[] {
    const opening = this.mark();
    this.expect(7, T.Begin);
    const members = this.list([], rule, `${what} or 'End'`, {
      atMember,
      atEnd,
      isSafe: () => !this.next(T.Var) || !this.atBody(),
    });
    this.close(8, T.End, opening);
    this.OPTION9(() => this.CONSUME9(T.Semicolon));
    return members;
  }

  protected list<Member>(
    members: Member[],
    rule: Rule<Member | undefined>,
    expected: string,
    { atMember, atEnd, isSafe }: Record<'atMember' | 'atEnd' | 'isSafe', () => boolean>,
  ): Member[] {
    const canResume = (): boolean => atMember() || atEnd();
    const skipStray = (): void =>
      this.skipStray(expected, canResume, () => canResume() && isSafe());
    skipStray();
    this.MANY({
      GATE: atMember,
      DEF: () => {
        const member = this.SUBRULE(rule);
        if (member !== undefined) members.push(member);
        skipStray();
      },
    });
    return members;
  }

  /** An `End` with more handlers or blocks after it is left over from an earlier slip. */
  protected atBlockEnd(): boolean {
    if (!this.next(T.End))
      return this.next(T.Module, T.Protocol, T.Interface) || this.atStateDefinition();
    const after = this.LA(this.LA(2).tokenType === T.Semicolon ? 3 : 2).tokenType;
    return ![T.End, T.Message, T.Procedure, T.Function, T.Device, T.On].includes(after);
  }

  protected atStateChange(): boolean {
    return this.next(T.State) && this.LA(2).tokenType === T.Assign;
  }

  /** A state's definition has a `Begin` where its declaration has a `;`. */
  protected atStateBody(): boolean {
    let ahead = 2;
    while ([T.Identifier, T.Comma].includes(this.LA(ahead).tokenType)) ahead++;
    return [T.Dot, T.Begin].includes(this.LA(ahead).tokenType);
  }

  protected atStateDefinition(): boolean {
    return this.next(T.State) && this.LA(3).tokenType === T.Dot;
  }
}
