import type { List, Nodes, RootContent } from 'mdast';
import { InputError } from '../errors.ts';
import { type Block, heading, list, paragraph, say, strong, withCodeSpans } from '../markdown/build.ts';
import { parseMarkdown } from '../markdown/parse.ts';
import { writeMarkdown } from '../markdown/write.ts';
import type { Checkpoint, CheckpointBlocker, ProgressUpdate } from './checkpoint.ts';

type Section = 'position' | 'next' | 'decisions' | 'blockers';
export type StateFile = Pick<ProgressUpdate, 'step' | 'next' | 'decisions' | 'blockers'>;

const HEADINGS: [Section, RegExp][] = [
  ['blockers', /^(?:active |open |current |known )?blockers?\b/],
  ['decisions', /^(?:accumulated |key |recent )?decisions?\b/],
  ['next', /^(?:next(?: steps?| actions?| up)?|what s next)$/],
  ['position', /^(?:current )?(?:position|status)$/],
];
const NEXT_LINE = /^next(?: steps?| actions?| up)?\s*:\s*/i;
const STEP_LINE = /^(?:current )?step\s*:\s*/i;
const NOTHING =
  /^\W*(?:none(?: yet| so far| currently)?|n\/a|no (?:active |open )?(?:blockers|decisions)(?: yet)?)?\W*$/i;

/** Reads a STATE.md. Sections other than the position, decisions and blockers are the agent's own. */
export function readStateFile(text: string, name: string, number: number): StateFile {
  // One that was committed turns up in every later worktree.
  const owner = Number(/^# State of issue (\d+)\s*$/im.exec(text)?.[1] ?? number);
  if (owner !== number)
    throw new InputError(`${name} is the state of #${owner}, not of #${number}. Rewrite or remove it.`);
  const found = new Map<Section, CheckpointBlocker[]>();
  let current: { section: Section; depth: number } | undefined;
  for (const node of parseMarkdown(text.replace(/\r\n?/g, '\n')).children) {
    const title = titleOf(node);
    const section = title && HEADINGS.find(([, pattern]) => pattern.test(title.words))?.[0];
    if (title && section) {
      current = { section, depth: title.depth };
      found.set(section, found.get(section) ?? []);
    } else if (title && current && title.depth <= current.depth) current = undefined;
    else if (current && node.type !== 'heading')
      found.get(current.section)?.push(...entriesOf(node, current.section));
  }
  if (found.size === 0)
    throw new InputError(
      `${name} has no Position, Accumulated Decisions or Active Blockers section. Add one of those headings.`,
    );

  const entries = (section: Section): CheckpointBlocker[] =>
    (found.get(section) ?? []).filter((each) => !NOTHING.test(each.text));
  const texts = (section: Section): string[] => entries(section).map((each) => each.text);
  const steps = texts('position').filter((line) => !NEXT_LINE.test(line));
  const next = [...texts('position').filter((line) => NEXT_LINE.test(line)), ...texts('next')];
  return {
    step:
      steps.map((line) => (steps.length === 1 ? line.replace(STEP_LINE, '') : line)).join('; ') || undefined,
    next: next.map((line) => line.replace(NEXT_LINE, '')).join('; ') || undefined,
    decisions: texts('decisions'),
    blockers: found.has('blockers') ? entries('blockers') : undefined,
  };
}

/** People also make a heading of a bold line. */
function titleOf(node: RootContent): { words: string; depth: number } | undefined {
  const isBoldLine =
    node.type === 'paragraph' && node.children.length === 1 && node.children[0]?.type === 'strong';
  if (node.type !== 'heading' && !isBoldLine) return undefined;
  const words = textOf(node)
    .toLowerCase()
    .replace(/[^a-z]+/g, ' ')
    .trim();
  if (node.type === 'heading') return { words, depth: node.depth };
  return HEADINGS.some(([, pattern]) => pattern.test(words)) && words.split(' ').length <= 2
    ? { words, depth: 6 }
    : undefined;
}

/** In the position each line says one thing. Elsewhere an item or a paragraph does, however it is wrapped. */
function entriesOf(node: Nodes, section: Section): CheckpointBlocker[] {
  const entry = (text: string, open = true): CheckpointBlocker => ({
    text: text.replace(/\s+/g, ' ').trim(),
    open,
  });
  switch (node.type) {
    case 'paragraph':
      return (section === 'position' ? textOf(node).split('\n') : [textOf(node)]).map((line) => entry(line));
    case 'table':
      return node.children.slice(1).map((row) => entry(row.children.map(textOf).filter(Boolean).join(': ')));
    case 'listItem': {
      const [first] = node.children;
      const isStruck = first?.type === 'paragraph' && first.children[0]?.type === 'delete';
      if (isStruck && section !== 'blockers') return [];
      const tasks = node.children.filter(
        (child) => child.type === 'list' && child.children.some(({ checked }) => checked !== null),
      );
      const own = node.children
        .filter((child) => !tasks.includes(child))
        .map(textOf)
        .join(' ');
      return [entry(own, !node.checked && !isStruck), ...tasks.flatMap((each) => entriesOf(each, section))];
    }
    default:
      return 'children' in node ? node.children.flatMap((child) => entriesOf(child, section)) : [];
  }
}

function textOf(node: Nodes): string {
  if (node.type === 'text') return node.value.replaceAll('\u2060', '');
  if (node.type === 'inlineCode' || node.type === 'code') return `\`${node.value}\``;
  // `Map<string>` in a sentence parses as a tag.
  if (node.type === 'html') return node.value.replace(/<!--[\s\S]*?-->/g, '');
  if (node.type === 'break') return '\n';
  if (!('children' in node)) return '';
  const text = node.children.map(textOf).join(node.type === 'list' ? '; ' : '');
  return node.type === 'link' && text !== node.url ? `${text} (${node.url})` : text;
}

export function writeStateFile({ number, agent, at, step, next, decisions, blockers }: Checkpoint): string {
  const title = (text: string, depth: 1 | 2 = 2): Block => ({ ...heading(say`${text}`), depth });
  const ticks: List = list(blockers.map(({ text }) => withCodeSpans(text)));
  ticks.children.forEach((item, index) => {
    item.checked = !blockers[index]?.open;
  });
  const none = paragraph(say`None.`);
  return writeMarkdown([
    title(`State of issue ${number}`, 1),
    paragraph(say`From the checkpoint of ${agent} at ${at}.`),
    title('Position'),
    paragraph(say`${strong(say`Step:`)} ${withCodeSpans(step)}`),
    ...(next ? [paragraph(say`${strong(say`Next:`)} ${withCodeSpans(next)}`)] : []),
    title('Accumulated Decisions'),
    decisions.length > 0 ? list(decisions.map(withCodeSpans)) : none,
    title('Active Blockers'),
    blockers.length > 0 ? ticks : none,
  ]);
}
