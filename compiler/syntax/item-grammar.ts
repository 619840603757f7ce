import type * as Ast from './ast';
import { DeclarationGrammar } from './declaration-grammar';
import { PROPAGATE, type Rule } from './expression-grammar';
import { spanOf } from './lexer';
import * as T from './tokens';

const DECLARATIONS = [
  T.Var,
  T.Const,
  T.Type,
  T.State,
  T.Message,
  T.Function,
  T.Procedure,
  ...T.declarers,
];

/** A file's top-level items: imports, sections, and the definitions of states with their handlers. */
export abstract class ItemGrammar extends DeclarationGrammar {
  /** The items so far, which outlive a recovery that runs into the end of the file. */
  protected finished: Ast.Item[] = [];

  protected items: Rule<Ast.Item[] | undefined> = this.RULE('items', () =>
    this.list(this.finished, this.item, "'State', 'Protocol', 'Interface', 'Module' or 'Import'", {
      atMember: () =>
        this.next(T.Import, T.Module, T.Protocol, T.Interface, T.State) && !this.atStateChange(),
      atEnd: () => false,
      // The rest of a protocol that has been cut short is full of states that are only declared.
      isSafe: () => !this.next(T.State) || this.atStateBody(),
    }),
  );

  private item: Rule<Ast.Item | undefined> = this.RULE('item', () =>
    this.OR<Ast.Item>([
      { ALT: () => this.SUBRULE(this.importItem) },
      { ALT: () => this.SUBRULE(this.section) },
      { ALT: () => this.SUBRULE(this.stateDefinition) },
    ]),
  );

  private importItem: Rule<Ast.Import> = this.RULE(
    'importItem',
    (): Ast.Import => {
      const keyword = this.asKeyword(this.CONSUME(T.Import));
      const target = this.text();
      this.expect(1, T.Semicolon);
      return { kind: 'import', target, span: this.spanFrom(keyword) };
    },
    PROPAGATE,
  );

  private section: Rule<Ast.Section> = this.RULE(
    'section',
    (): Ast.Section => {
      const keyword = this.OR([
        { ALT: () => this.CONSUME(T.Module) },
        { ALT: () => this.CONSUME(T.Protocol) },
        { ALT: () => this.CONSUME(T.Interface) },
      ]);
      const name = this.name(this.CONSUME(T.Identifier));
      const base = this.OPTION(() => {
        this.asKeyword(this.CONSUME(T.Extends));
        return this.name(this.CONSUME2(T.Identifier));
      });
      const opening = this.ACTION(() => spanOf(this.file, this.LA(1)));
      const declarations = this.block(
        this.declaration,
        'a declaration',
        () => this.next(...DECLARATIONS) && !this.atStateDefinition() && !this.atStateChange(),
      );
      const kind =
        keyword.tokenType === T.Module
          ? 'module'
          : keyword.tokenType === T.Interface
            ? 'interface'
            : 'protocol';
      return {
        kind,
        name,
        base,
        opening,
        declarations: declarations.flatMap(spreadOut),
        span: this.spanFrom(keyword),
      };
    },
    PROPAGATE,
  );

  private stateDefinition: Rule<Ast.StateDefinition> = this.RULE(
    'stateDefinition',
    (): Ast.StateDefinition => {
      const keyword = this.CONSUME(T.State);
      let name = this.name(this.CONSUME(T.Identifier));
      let protocol: Ast.Name | undefined;
      this.OPTION(() => {
        this.CONSUME(T.Dot);
        [protocol, name] = [name, this.name(this.CONSUME2(T.Identifier))];
      });
      const others: Ast.Name[] = [];
      this.MANY2(() => {
        this.CONSUME(T.Comma);
        others.push(this.name(this.CONSUME3(T.Identifier)));
      });
      const parameters = this.SUBRULE(this.parameters);
      const handlers = this.block(this.handler, "'Message'", () => this.next(T.Message));
      const span = this.spanFrom(keyword);
      return { kind: 'definition', protocol, name, others, parameters, handlers, span };
    },
    PROPAGATE,
  );

  private handler: Rule<Ast.Handler | undefined> = this.RULE('handler', () => {
    const keyword = this.CONSUME(T.Message);
    const events = this.SUBRULE(this.names);
    const parameters = this.SUBRULE(this.parameters);
    const header = this.spanFrom(keyword);
    const line = this.OPTION3(() => {
      this.CONSUME(T.Colon);
      return this.SUBRULE(this.bareBody);
    });
    const body = line === undefined || this.RECORDING_PHASE ? this.handlerBody() : line;
    return {
      events,
      parameters,
      body,
      isOneLine: body === line,
      header,
      span: this.spanFrom(keyword),
    };
  });

  private handlerBody(): Ast.Body {
    this.OPTION(() => this.CONSUME(T.Semicolon));
    const body = this.SUBRULE(this.body);
    this.OPTION2(() => this.CONSUME2(T.Semicolon));
    return body;
  }
}

/** Each state, and each member of a `Controller`, becomes a declaration of the section. */
function spreadOut(declaration: Ast.Declaration): Ast.Declaration[] {
  if (declaration.kind === 'controller') {
    const members = declaration.members.flatMap(spreadOut);
    return [declaration, ...members.map((member) => ({ ...member, owner: declaration.name }))];
  }
  return declaration.kind === 'state'
    ? declaration.names.map((name) => ({ ...declaration, name }))
    : [declaration];
}
