/**
 * Gives things identifiers in another language. A prefix keeps them clear of its keywords, and a
 * suffix of each other.
 */
export class Names {
  private readonly given = new Map<unknown, string>();
  private readonly taken = new Set<string>();

  /** Things in different scopes may have the same name. */
  of(thing: unknown, prefix: string, wish: string, scope = ''): string {
    let name = this.given.get(thing);
    if (name !== undefined) return name;
    const stem = prefix + wish.replace(/\W+/g, '_');
    name = stem;
    for (let suffix = 2; this.taken.has(`${scope} ${name}`); suffix++) name = `${stem}_${suffix}`;
    this.taken.add(`${scope} ${name}`);
    this.given.set(thing, name);
    return name;
  }
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((it) => (it === '' ? it : `  ${it}`));
}
