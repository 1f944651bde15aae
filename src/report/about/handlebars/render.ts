import type { Environment } from "../../../base/environment.ts";
import { Failure } from "../../../base/failure.ts";
import { HELPERS, type Helper } from "./helpers.ts";
import type { Argument, Call, Statement, Template } from "./syntax.ts";
import { display, enter, entriesOf, escapeHtml, outwards, resolve, type TemplateScope } from "./values.ts";
import { Writer } from "./writer.ts";

export interface TemplateSet {
  readonly entry: Template;
  readonly partials: ReadonlyMap<string, Template>;
  /** The entry's lines end in CRLF. */
  readonly usesCrlf: boolean;
}

const MAX_DEPTH = 400;

/**
 * Renders as handlebars-rust does, which is what templates written for cargo-about expect. Handlebars.js will not do:
 * its grammar, its truthiness, its order of keys and its indenting of partials all differ.
 */
export function renderTemplates({ entry, partials }: TemplateSet, data: unknown, log: Environment["log"]): string {
  const renderer = new Renderer(partials, log);
  return renderer.writer.capture(() => renderer.render(entry, enter(undefined, data)));
}

class Renderer {
  readonly writer = new Writer();
  private readonly partials: TemplateSet["partials"];
  private readonly log: Environment["log"];
  /** This is what `{{> @partial-block}}` stands for in each partial that is being rendered. */
  private readonly partialBlocks: (string | undefined)[] = [];
  private depth = 0;

  constructor(partials: TemplateSet["partials"], log: Environment["log"]) {
    this.partials = partials;
    this.log = log;
  }

  render(template: Template | undefined, scope: TemplateScope): void {
    if (++this.depth > MAX_DEPTH) {
      throw new Failure("partials include each other without end", { remedy: "put the inclusion under a condition" });
    }
    for (const node of template ?? []) {
      if (typeof node === "string") this.writer.write(node);
      else atPlaceOf(node, () => this.run(node, scope));
    }
    this.depth--;
  }

  private run(statement: Statement, scope: TemplateScope): void {
    const { kind, call, isAlone, indent } = statement;
    const name = this.nameOf(call, scope);
    if (kind === "decorator") this.defineInline(name, statement, scope);
    else if (kind === "partial") this.writer.inPartial(isAlone, indent, () => this.include(name, statement, scope));
    else if (kind === "block" || call.positional.length + call.named.size > 0 || Object.hasOwn(HELPERS, name)) {
      this.writer.inBlock(isAlone, () => this.invoke(helperFor(name, call), statement, scope));
    } else this.writeValue(this.evaluate(call.callee, scope), statement);
  }

  private invoke(helper: Helper, statement: Statement, scope: TemplateScope): void {
    const result = this.call(helper, statement.call, scope, statement);
    if (helper.kind === "value") this.writeValue(result, statement);
    else if (helper.kind === "test" && statement.body)
      this.render(result ? statement.body : statement.otherwise, scope);
    else this.writer.writeVerbatim(display(result));
  }

  private call(helper: Helper, call: Call, scope: TemplateScope, block?: Statement): unknown {
    const values = call.positional.map((argument) => this.evaluate(argument, scope));
    if (helper.kind !== "block") return helper.compute(values);
    helper.run({
      values,
      named: this.evaluateNamed(call, scope),
      aliases: call.aliases,
      scope,
      log: this.log,
      body: (inner) => this.render(block?.body, inner),
      otherwise: () => this.render(block?.otherwise, scope),
    });
    return "";
  }

  private include(name: string, { call, body, indent }: Statement, scope: TemplateScope): void {
    const block = this.partialBlocks.at(-1);
    if (name === "@partial-block") {
      if (block !== undefined) this.writer.writeVerbatim(block);
      else this.render(body ?? this.missingPartial(name), scope);
      return;
    }
    const inline = outwards(scope).find(({ inlinePartials }) => inlinePartials.has(name));
    const partial = inline?.inlinePartials.get(name) ?? this.partials.get(name);
    const aliases = this.evaluateNamed(call, scope);
    const context = call.positional[0] ? this.evaluate(call.positional[0], scope) : scope.context;
    const inner = enter(scope, aliases.size > 0 ? extended(context, aliases) : context, { aliases });
    this.partialBlocks.push(partial && body ? this.writer.capture(() => this.render(body, inner)) : undefined);
    this.writer.indented(indent, () => this.render(partial ?? body ?? this.missingPartial(name), inner));
    this.partialBlocks.pop();
  }

  private missingPartial(name: string): never {
    const known = [...this.partials.keys()];
    throw new Failure(`there is no partial named '${name}'`, {
      remedy: known.length > 0 ? `use one of: ${known.join(", ")}` : "pass the directory of the templates, with --name",
    });
  }

  private defineInline(decorator: string, { call, body }: Statement, scope: TemplateScope): void {
    const name = call.positional[0] && this.evaluate(call.positional[0], scope);
    if (decorator !== "inline" || typeof name !== "string" || !body) {
      throw new Failure("this decorator is not known", { remedy: 'the only one is {{#*inline "name"}}...{{/inline}}' });
    }
    scope.inlinePartials.set(name, body);
  }

  private evaluate(argument: Argument, scope: TemplateScope): unknown {
    if (argument.kind === "literal") return argument.value;
    if (argument.kind === "path") return resolve(argument, scope);
    return this.call(helperFor(this.nameOf(argument, scope), argument), argument, scope);
  }

  private evaluateNamed({ named }: Call, scope: TemplateScope): Map<string, unknown> {
    return new Map([...named].map(([name, argument]) => [name, this.evaluate(argument, scope)]));
  }

  private nameOf({ callee }: Call, scope: TemplateScope): string {
    return callee.kind === "path" ? callee.text : display(this.evaluate(callee, scope));
  }

  private writeValue(value: unknown, { kind }: Statement): void {
    this.writer.write(kind === "unescaped" ? display(value) : escapeHtml(display(value)));
  }
}

function helperFor(name: string, call: Call): Helper {
  const helper = Object.hasOwn(HELPERS, name) ? HELPERS[name] : undefined;
  if (!helper) {
    throw new Failure(`there is no helper named '${name}'`, {
      remedy: `use one of: ${Object.keys(HELPERS).join(", ")}`,
    });
  }
  if (call.positional.length < helper.arity) {
    throw new Failure(`'${name}' needs ${helper.arity === 1 ? "an argument" : `${helper.arity} arguments`}`);
  }
  return helper;
}

function extended(context: unknown, fields: ReadonlyMap<string, unknown>): unknown {
  return Object.fromEntries([...entriesOf(typeof context === "string" ? [...context] : context), ...fields]);
}

function atPlaceOf({ place }: Statement, action: () => void): void {
  try {
    action();
  } catch (error) {
    if (!(error instanceof Failure) || error.place) throw error;
    throw new Failure(`the template cannot be rendered: ${error.message}`, { place, remedy: error.remedy });
  }
}
