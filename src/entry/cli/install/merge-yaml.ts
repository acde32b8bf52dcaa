import { isDeepStrictEqual } from 'node:util';
import {
  type Document,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  parseDocument,
  stringify,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';

/** A setting that both sides changed. The user's stays. */
export interface Conflict {
  /** Such as `on.schedule.cron`. */
  setting: string;
  /** The new version's value as YAML. Absent where it has dropped the setting. */
  ours: string | undefined;
}

/** One thing as `init` first wrote it, as the user has it now, and as `init` writes it today. */
export interface Versions<Item> {
  base: Item;
  user: Item;
  next: Item;
}

type Collection = YAMLMap | YAMLSeq;

export function yamlText(document: Document): string {
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

/** Merges by setting, since a merge by lines would take an edit beside a changed line for a conflict. */
export function mergeYaml({ base, user, next }: Versions<string>): { text: string; conflicts: Conflict[] } {
  const conflicts: Conflict[] = [];
  if (user === base) return { text: next, conflicts };
  if (next === base) return { text: user, conflicts };
  const document = read(user);
  const before = yamlText(document);
  const nodes = {
    base: read(base).contents,
    user: document.contents,
    next: read(next).contents,
  };
  const merged = mergeNode(nodes, [], conflicts);
  if (isNode(merged)) document.contents = merged;
  const text = yamlText(document);
  return { text: text === before ? user : text, conflicts };
}

/** The parser gives the comment below an empty value, such as `status:`, to that value and not to the next key. */
function read(text: string): Document {
  const document = parseDocument(text);
  visit(document, {
    Map(_key, { items }) {
      items.forEach(({ key, value }, index) => {
        const following = items[index + 1]?.key;
        if (!isScalar(key) || !isScalar(value) || value.source !== '' || !value.comment || !isNode(following))
          return;
        const lines = value.comment.split('\n');
        const afterKey = text.slice(key.range?.[1]);
        value.comment = /^:[ \t]*#/.test(afterKey) ? lines.shift() : undefined;
        following.commentBefore = [lines, following.commentBefore ?? []].flat().join('\n') || null;
        following.spaceBefore = /^.*\n(?:[ \t]*#.*\n)*[ \t]*\n/.test(afterKey);
        value.spaceBefore = false;
      });
    },
  });
  return document;
}

function mergeNode({ base, user, next }: Versions<unknown>, path: string[], conflicts: Conflict[]): unknown {
  if (isCollection(base) && isCollection(user) && isCollection(next)) {
    if (isMap(base) === isMap(user) && isMap(user) === isMap(next)) {
      // The comment above a first item belongs to its collection.
      mergeComment({ base, user, next });
      mergeItems({ base, user, next }, path, conflicts);
      return user;
    }
  }
  if (isSame(base, next) || isSame(user, next)) return user;
  if (!isSame(base, user)) {
    conflicts.push(conflictAt(path, next));
    return user;
  }
  if (isNode(base) && isNode(user) && isNode(next)) {
    if (user.comment !== base.comment) next.comment = user.comment;
    // Other settings of the user's may refer to it.
    if ('anchor' in user) Object.assign(next, { anchor: user.anchor });
  }
  return next;
}

function mergeItems(versions: Versions<Collection>, path: string[], conflicts: Conflict[]): void {
  const items: unknown[] = versions.user.items;
  const [bases, users, nexts] = [byName(versions.base), byName(versions.user), byName(versions.next)];
  let previous: unknown;
  for (const name of new Set([...nexts.keys(), ...bases.keys()])) {
    const [base, user, next] = [bases.get(name), users.get(name), nexts.get(name)];
    // An item of a list has no name of its own that a user would look for.
    const at = isMap(versions.user) ? [...path, name] : path;
    if (user && next) {
      const values = { base: contentOf(base), user: contentOf(user), next: contentOf(next) };
      const merged = mergeNode(values, at, conflicts);
      if (isPair(user)) user.value = merged;
      else items[items.indexOf(user)] = merged;
      if (isPair(base) && isPair(user) && isPair(next))
        mergeComment({ base: base.key, user: user.key, next: next.key });
      previous = isPair(user) ? user : merged;
    } else if (next && !base) {
      items.splice(items.indexOf(previous) + 1, 0, next);
      previous = next;
    } else if (next) {
      if (!isSame(contentOf(base), contentOf(next))) conflicts.push(conflictAt(at, contentOf(next)));
    } else if (user) {
      if (!isSame(contentOf(base), contentOf(user))) conflicts.push(conflictAt(at, undefined));
      else items.splice(items.indexOf(user), 1);
    }
  }
}

/** Keeps the lines that the user added above a setting, and brings our own up to date. */
function mergeComment({ base, user, next }: Versions<unknown>): void {
  if (!isNode(base) || !isNode(user) || !isNode(next) || base.commentBefore === next.commentBefore) return;
  const ours = [base, next].flatMap(({ commentBefore }) => commentBefore?.split('\n') ?? []);
  const added = user.commentBefore?.split('\n').filter((line) => !ours.includes(line)) ?? [];
  user.commentBefore = [next.commentBefore ?? [], added].flat().join('\n') || null;
}

/** A setting goes by its key, a word by itself, a step by what it uses, and any other item by its first key. */
function byName(collection: Collection): Map<string, unknown> {
  const nameOf = (item: unknown): string => {
    if (isPair(item)) return String(item.key);
    if (!isMap(item)) return String(item);
    return String(item.get('uses') ?? item.items[0]?.key).replace(/@.*/, '');
  };
  const named = new Map<string, unknown>();
  for (const item of collection.items) if (!named.has(nameOf(item))) named.set(nameOf(item), item);
  return named;
}

function contentOf(item: unknown): unknown {
  return isPair(item) ? item.value : item;
}

function dataOf(node: unknown): unknown {
  return isScalar(node) ? node.value : isNode(node) ? node.toJSON() : node;
}

function isSame(one: unknown, other: unknown): boolean {
  return isDeepStrictEqual(dataOf(one), dataOf(other));
}

function conflictAt(path: string[], next: unknown): Conflict {
  const ours = next === undefined ? undefined : stringify(dataOf(next), { lineWidth: 0 }).trimEnd();
  return { setting: path.join('.'), ours };
}
