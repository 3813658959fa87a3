/** The parser's place among the tokens, and what is in force there. */
import { hidePasswords } from "../../errors/passwords.ts";
import { MAX_DEPTH, TOO_DEEP } from "../limits.ts";
import { errorAt } from "../places.ts";
import type { Expression, Over, Parameters, Query, Views } from "../syntax.ts";
import type { Token } from "./tokens.ts";

/** The two rules that all the others come back to. They are handed in, so that the files import in one direction. */
export interface Grammar {
  query(cursor: Cursor): Query;
  /** With `operand`, stops before a comparison, IN, AND and the like. */
  expression(cursor: Cursor, operand: boolean): Expression;
}

export interface Surroundings {
  sql: string;
  params?: Parameters;
  /** Null while only the syntax is checked: then any name is a table. */
  views: Views | null;
}

/** Words that are never a name without backticks. */
const RESERVED = new Set("SELECT FROM WHERE HAVING UNION INTERSECT JOIN ON AND OR AS WHEN THEN ELSE IN IS".split(" "));

/** Words that may name a column, but after a table or an item start what comes next. */
const NOT_ALIASES = new Set(
  `EXCEPT MINUS LIMIT OFFSET FETCH WINDOW QUALIFY USING LEFT RIGHT FULL INNER OUTER CROSS NATURAL SEMI ANTI LATERAL
   TABLESAMPLE PIVOT UNPIVOT INTO FOR WITH NOT ORDER GROUP`.split(/\s+/),
);

export class Cursor {
  readonly sql: string;
  readonly params: Parameters;
  readonly views: Views | null;
  readonly tokens: Token[];
  index: number;
  /** The queries that WITH has named, innermost last. A clause goes by the index of its first token. */
  readonly named: { name: string; query: Query; clause: number; isRandom: boolean; uses: number }[] = [];
  /** How many calls and queries that depend on chance have been read so far. */
  randomParts = 0;
  /** The windows of this SELECT that build on a named one, which is defined further on. */
  windowUses: { over: Over; name: Token }[] = [];
  openCases = 0;
  private readonly grammar: Grammar;
  private depth = 0;

  constructor(grammar: Grammar, { sql, params = {}, views }: Surroundings, tokens: Token[], index = 0) {
    this.grammar = grammar;
    // The syntax tree keeps this text for its messages, and a job stores the tree.
    this.sql = hidePasswords(sql);
    this.params = params;
    this.views = views;
    this.tokens = tokens;
    this.index = index;
  }

  query(): Query {
    return this.grammar.query(this);
  }

  expression(): Expression {
    return this.grammar.expression(this, false);
  }

  operand(): Expression {
    return this.grammar.expression(this, true);
  }

  /** Brackets are counted with the tokens. This counts what nests without them, such as NOT. */
  descend(): void {
    if (++this.depth > MAX_DEPTH) this.fail(TOO_DEEP);
  }

  ascend(): void {
    this.depth--;
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.index++;
    return token;
  }

  /** Whether these keywords or symbols come next, in this order. */
  sees(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.peek(ahead).key === key);
  }

  take(...keys: string[]): boolean {
    const seen = this.sees(...keys);
    if (seen) this.index += keys.length;
    return seen;
  }

  takeOneOf<Key extends string>(...keys: Key[]): Key | undefined {
    return keys.find((key) => this.take(key));
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.take(key)) this.expected(/\w/.test(key) ? key : `"${key}"`);
  }

  fail(message: string, token = this.peek()): never {
    throw errorAt(message, this.sql, token.at);
  }

  expected(wanted: string): never {
    const { kind, text } = this.peek();
    const shown = text.length > 40 ? `${hidePasswords(text).slice(0, 40)}...` : text;
    const found =
      kind === "end" ? "the text ends" : `found ${kind === "symbol" ? `"${shown}"` : shown.replace(/\s+/g, " ")}`;
    this.fail(
      `expected ${wanted}, but ${found}.${/^[\u2018\u2019\u201c\u201d]$/.test(text) ? " Use straight quotes." : ""}`,
    );
  }

  unsupported(what: string, cure = "", token = this.peek()): never {
    this.fail(`${what} is not supported.${cure && ` ${cure}`}`, token);
  }

  list<T>(read: (cursor: Cursor) => T): T[] {
    const items = [read(this)];
    while (this.take(",")) items.push(read(this));
    return items;
  }

  bracketed<T>(read: () => T): T {
    this.expect("(");
    const result = read();
    this.expect(")");
    return result;
  }

  seesName(): boolean {
    const { kind, key } = this.peek();
    if (kind === "quoted") return true;
    return kind === "word" && !RESERVED.has(key) && this.peek(1).key !== "BY";
  }

  /** A name where nothing else can stand, so that a keyword will do. */
  anyName(): string {
    const { kind } = this.peek();
    return kind === "word" || kind === "quoted" ? this.next().value : this.expected("a name");
  }

  name(): string {
    return this.seesName() ? this.next().value : this.expected("a name");
  }

  names(): string[] {
    return this.bracketed(() => this.list(() => this.anyName()));
  }

  /** The name after an item or a table, with or without AS. */
  alias(): string | undefined {
    if (!this.take("AS")) return this.seesName() && !NOT_ALIASES.has(this.peek().key) ? this.name() : undefined;
    if (this.peek().kind === "string") this.fail("quotes make a string. Put a name in backticks: AS `my name`.");
    return this.sees("FROM") ? this.expected("a name") : this.anyName();
  }

  /** Whether a query starts here, after any brackets: `((SELECT 1) UNION ...)` but not `((SELECT 1) + 1)`. */
  seesQuery(ahead = 0): boolean {
    for (let at = ahead; ; at++) {
      const { key, closer } = this.peek(at);
      if (key === "VALUES" || key === "TABLE")
        return this.peek(at + 1).kind !== "symbol" || this.peek(at + 1).key === "(";
      if (key !== "(") return key === "SELECT" || key === "WITH";
      const after = closer === undefined ? ")" : this.tokens[closer + 1].key;
      if (![")", "UNION", "INTERSECT", "EXCEPT", "MINUS", "ORDER", "LIMIT", "OFFSET"].includes(after)) return false;
    }
  }
}
