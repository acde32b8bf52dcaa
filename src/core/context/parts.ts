import { splitFrontMatter } from '../../lib/markdown/front-matter.ts';
import { coreParts } from './core-parts.ts';
import type { ContextFacts, FileOutline, Neighbour, TextFile } from './facts.ts';
import type { Part, Tier } from './part.ts';
import { linePieces, prosePieces } from './pieces.ts';
import { visibleJson, visibleLine, visibleText, withoutInvisible } from './visible-text.ts';
import { minuteOf, named, titleLine, titleOf, trustOf } from './wording.ts';

/** Of one kind. Any more come last, so that a crowd of them cannot push out the code. */
const MAX_IN_BACKGROUND = 6;

/** Every part in full, in the order in which they are printed. */
export function partsOf(facts: ContextFacts): Part[] {
  const { spec, parents, related, comments, notes, values, files, imports, otherFiles } = facts;
  const core = coreParts(facts);
  const hasMustHaves = core.some(({ kind, name }) => kind === 'must_haves' && name === spec?.path);
  const noted = notes.map((note, rank) => ({ type: note.type, part: notePart(note, tierAt(rank)) }));
  return [
    ...core,
    ...(spec ? [specPart(spec, hasMustHaves)] : []),
    ...parents.map((parent, rank) =>
      neighbourPart('parent', rank ? 'Ancestor' : 'Parent', parent, tierAt(rank)),
    ),
    ...noted.flatMap(({ type, part }) => (type === 'decision' ? part : [])),
    ...values.filter(({ isChanged }) => !isChanged).map(valuePart),
    // Anyone can open an issue that names this one.
    ...related.map((other, rank) =>
      neighbourPart(
        'related',
        other.relation,
        other,
        other.text?.isTrusted === false ? 'extra' : tierAt(rank),
      ),
    ),
    ...comments.map((comment, index) => commentPart(comment, tierAt(comments.length - 1 - index))),
    ...noted.flatMap(({ type, part }) => (type === 'decision' ? [] : part)),
    ...files.map((file) => outlinePart('file', file, 'code')),
    ...(otherFiles.length > 0 ? [otherFilesPart(otherFiles)] : []),
    ...imports.map((file) => outlinePart('import', file, 'extra')),
  ];
}

function tierAt(rank: number): Tier {
  return rank < MAX_IN_BACKGROUND ? 'background' : 'extra';
}

function quoted(markdown: string): Pick<Part, 'style' | 'pieces'> {
  return { style: 'quote', pieces: prosePieces(visibleText(markdown)) };
}

function specPart({ path, text }: TextFile, areMustHavesShown: boolean): Part {
  const rest = areMustHavesShown ? withoutMustHaves(text) : text;
  return { kind: 'spec', name: path, tier: 'background', heading: `## Spec ${named(path)}`, ...quoted(rest) };
}

function withoutMustHaves(spec: string): string {
  const { yaml, fields, body } = splitFrontMatter(spec);
  const field = fields.find(({ name }) => name === 'must_haves');
  if (!yaml || !field) return spec;
  const others = `\n${yaml.text}`.replace(`\n${field.text}`, '');
  return others.trim() ? `---${others}---\n${body.text}` : body.text;
}

function neighbourPart(kind: 'parent' | 'related', relation: string, other: Neighbour, tier: Tier): Part {
  const { ref, state, text } = other;
  const heading = `## ${relation} ${ref} (${state})${titleOf(text)}`;
  return { kind, name: ref, tier, heading, ...quoted(text?.body ?? ''), ...trustOf(text) };
}

function notePart({ id, type, title, body, path, why }: ContextFacts['notes'][number], tier: Tier): Part {
  const heading = `## Note ${named(id)} (${visibleLine(type)}): ${titleLine(title)}`;
  return {
    kind: 'note',
    name: id,
    tier,
    heading,
    lead: `In ${named(path)}; ${visibleLine(why)}.`,
    ...quoted(body),
  };
}

function valuePart({ key, version, value }: ContextFacts['values'][number], rank: number): Part {
  const heading = `## Shared value ${named(key)}, version ${version}, as it was read`;
  const pieces = linePieces([visibleJson(value)]);
  return { kind: 'value', name: key, tier: tierAt(rank), heading, style: 'code', pieces };
}

function commentPart({ id, at, body, ...by }: ContextFacts['comments'][number], tier: Tier): Part {
  const heading = `## Comment by ${named(by.author)} at ${minuteOf(at)}`;
  return { kind: 'comment', name: String(id), tier, heading, ...quoted(body), ...trustOf(by) };
}

function outlinePart(kind: 'file' | 'import', { path, why, lines }: FileOutline, tier: Tier): Part {
  const pieces = linePieces(withoutInvisible(lines.join('\n')).split('\n'));
  const heading = `## Outline of ${named(path)} (${visibleLine(why)})`;
  return { kind, name: path, tier, heading, style: 'code', pieces };
}

function otherFilesPart(paths: string[]): Part {
  const pieces = linePieces(paths.map(named));
  return {
    kind: 'other_files',
    name: 'files',
    tier: 'code',
    heading: '## Other files involved',
    style: 'list',
    pieces,
  };
}
