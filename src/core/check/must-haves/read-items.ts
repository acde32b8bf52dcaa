import { code, type Phrase, say, series } from '../../../lib/markdown/build.ts';
import { likelyMeant, shorten } from '../../../lib/text/words.ts';
import type { Entry, Value } from './read-yaml.ts';
import { MAX_ITEM_LENGTH, MAX_LIST_LENGTH } from './shared/limits.ts';
import { quote } from './shared/outcome.ts';
import { cleanPath } from './shared/paths.ts';
import type { Artifact, Link, Location, MustHaves, Statement } from './shared/types.ts';

const SECTIONS = ['truths', 'artifacts', 'key_links'];
const DESCRIPTIVE = 'provides description purpose why note notes name id type reason title label'.split(' ');
const ARTIFACT_KEYS = ['path', 'min_lines', 'exports', 'contains'];
const LINK_KEYS = ['from', 'to', 'pattern', 'via'];
const TRUTH_KEYS = ['truth', 'text', 'statement', 'description'];
const PLACEHOLDERS = [
  /^(?:tb[dc]|todo|fixme|x{3,}|n\/?a|none|placeholder|(?:truth|artifact|(?:key )?link) ?\d*)?[^\p{L}\d]*$/iu,
  /^(?:TODO|TBD|FIXME)(?:[: ]|$)|^(?:todo|tbd):|^path\/to\//,
  /^(?:<[^<>]*>|\[[^[\]]*\]|\{\{.*\}\})$/,
];

export function keyName(key: string): string {
  return key
    .trim()
    .replace(/(?<=[a-z])(?=[A-Z])|[ -]/g, '_')
    .toLowerCase();
}

/** Reads the value of a must_haves key into `into`, and reports what it cannot use. */
export class ItemReader {
  private readonly into: MustHaves;
  private readonly file: string | undefined;

  constructor(into: MustHaves, file: string | undefined) {
    this.into = into;
    this.file = file;
  }

  report(name: string, subject: string, line: number, message: Phrase, suggestion: Phrase): undefined {
    this.into.findings.push({
      code: name,
      subject: shorten(subject, 120),
      message,
      suggestion,
      ...this.location(line),
    });
  }

  read({ value, line }: Entry): void {
    const { truths, artifacts, links, findings } = this.into;
    const size = (): number => truths.length + artifacts.length + links.length + findings.length;
    const before = size();
    if (value.kind !== 'map' && listOf(value).length > 0)
      this.invalid('must_haves', line, say`Put its items under ${series(SECTIONS.map(code), 'or')}.`);
    for (const entry of value.kind === 'map' ? value.entries : []) {
      const section = keyName(entry.key);
      if (!SECTIONS.includes(section)) this.unknownKey(entry, SECTIONS);
      for (const item of listOf(entry.value)) {
        if (section === 'truths') push(truths, this.truth(item));
        else if (section === 'artifacts') push(artifacts, this.artifact(item));
        else if (section === 'key_links') push(links, this.link(item));
      }
    }
    if (size() > before) return;
    const suggestion = say`List at least one truth, artifact or key link.`;
    this.report('must-haves-empty', 'must_haves', line, say`${code('must_haves')} is empty.`, suggestion);
  }

  unknownKey({ key, line }: Entry, known: string[]): void {
    const meant = likelyMeant(keyName(key).slice(0, 50), known);
    const suggestion = meant ? say`Write ${code(meant)}.` : say`Use ${series(known.map(code), 'or')}.`;
    this.report(
      'unknown-key',
      key,
      line,
      say`${quote(key)} is not a known key, so it was not checked.`,
      suggestion,
    );
  }

  private location(line: number): Location {
    return this.file === undefined ? {} : { file: this.file, line };
  }

  private invalid(what: string, line: number, suggestion: Phrase): undefined {
    return this.report(
      'must-haves-invalid',
      what,
      line,
      say`${quote(what)} cannot be used as written.`,
      suggestion,
    );
  }

  private statement(value: Value): Statement | undefined {
    const text = sentenceOf(value)?.trim();
    if (text === undefined || text.length > MAX_ITEM_LENGTH)
      return this.invalid(
        text ?? 'item',
        value.line,
        say`Write one quoted sentence of at most ${MAX_ITEM_LENGTH} characters.`,
      );
    if (!PLACEHOLDERS.some((pattern) => pattern.test(text)))
      return { form: 'prose', text, location: this.location(value.line) };
    const message = text ? say`${quote(text)} is a placeholder.` : say`An item is empty.`;
    return this.report(
      'placeholder',
      text,
      value.line,
      message,
      say`Say what must hold, or remove the item.`,
    );
  }

  /** Undefined unless the value is a map with one of the keys. */
  private fields(value: Value, keys: string[]): Map<string, Value> | undefined {
    if (value.kind !== 'map') return undefined;
    const isOurs = ({ key }: Entry): boolean => likelyMeant(keyName(key).slice(0, 50), keys) !== undefined;
    if (value.entries.length === 1 && !value.entries.some(isOurs)) return undefined;
    const fields = new Map<string, Value>();
    for (const entry of value.entries) {
      const name = keyName(entry.key);
      if (fields.has(name))
        this.invalid(entry.key, entry.line, say`Give each key once. A new item starts with a dash.`);
      else if (!keys.includes(name) && !DESCRIPTIVE.includes(name)) this.unknownKey(entry, keys);
      fields.set(name, entry.value);
    }
    return fields;
  }

  private required(fields: Map<string, Value>, key: string, line: number): string | undefined {
    const value = fields.get(key);
    if (value?.kind === 'text') return this.statement(value)?.text;
    return this.invalid(key, line, say`Give this item one ${code(key)}.`);
  }

  private strings(fields: Map<string, Value>, key: string): string[] {
    const value = fields.get(key);
    if (!value) return [];
    const items = value.kind === 'list' ? value.items : [value];
    const texts = items.map((item) => (item.kind === 'text' ? item.text : ''));
    if (
      texts.length <= MAX_LIST_LENGTH &&
      texts.every((text) => text.trim() && text.length <= MAX_ITEM_LENGTH)
    )
      return texts;
    this.invalid(key, value.line, say`Give it a short quoted text, or a list of at most ${MAX_LIST_LENGTH}.`);
    return [];
  }

  private truth(value: Value): Statement | undefined {
    const entries = value.kind === 'map' ? value.entries : [];
    const named = entries.find(({ key }) => TRUTH_KEYS.includes(keyName(key)));
    return this.statement(named?.value ?? value);
  }

  private artifact(value: Value): Artifact | undefined {
    const fields = this.fields(value, ARTIFACT_KEYS);
    if (!fields) return this.statement(value);
    const path = this.required(fields, 'path', value.line);
    const [lines = '0'] = this.strings(fields, 'min_lines');
    const isCount = /^\d{1,9}$/.test(lines);
    if (!isCount) this.invalid(`min_lines: ${lines}`, value.line, say`Give a whole number.`);
    if (path === undefined) return undefined;
    return {
      form: 'file',
      text: path,
      location: this.location(value.line),
      path: cleanPath(path),
      minLines: isCount ? Number(lines) : 0,
      exports: this.strings(fields, 'exports').flatMap((names) =>
        names.split(',').map((name) => name.trim()),
      ),
      contains: this.strings(fields, 'contains'),
    };
  }

  private link(value: Value): Link | undefined {
    const fields = this.fields(value, LINK_KEYS);
    if (!fields) return this.statement(value);
    const [from, to] = [this.required(fields, 'from', value.line), this.required(fields, 'to', value.line)];
    if (fields.get('pattern')?.kind === 'list')
      return this.invalid('pattern', value.line, say`Give one pattern, in single quotes.`);
    const [pattern] = this.strings(fields, 'pattern');
    if (from === undefined || to === undefined) return undefined;
    return { form: 'code', text: `${from} → ${to}`, location: this.location(value.line), from, to, pattern };
  }
}

function push<Item>(items: Item[], item: Item | undefined): void {
  if (item) items.push(item);
}

function listOf(value: Value): Value[] {
  if (value.kind === 'list') return value.items;
  return value.kind === 'text' && value.text === '' ? [] : [value];
}

/** An unquoted sentence with a colon in it reaches us as a map of one entry. */
function sentenceOf(value: Value): string | undefined {
  if (value.kind === 'text') return value.text;
  const [only, second] = value.kind === 'map' ? value.entries : [];
  return only?.value.kind === 'text' && !second ? `${only.key}: ${only.value.text}` : undefined;
}
