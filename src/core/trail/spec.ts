import type { Nodes, RootContent } from 'mdast';
import { stringify } from 'yaml';
import { unique } from '../../lib/collections.ts';
import { type Block, heading, paragraph, reference, say } from '../../lib/markdown/build.ts';
import { readScalar } from '../../lib/markdown/field-values.ts';
import { splitFrontMatter } from '../../lib/markdown/front-matter.ts';
import { visibleLines } from '../../lib/markdown/lines.ts';
import { parseMarkdown } from '../../lib/markdown/parse.ts';
import { leavesOf, textOf } from '../../lib/markdown/text.ts';
import { writeMarkdown } from '../../lib/markdown/write.ts';
import { oneLine } from '../../lib/text/words.ts';
import type { Issue } from '../backlog/issue.ts';
import { type Relationships, readRelationships } from '../backlog/relationships/index.ts';
import type { Home } from '../tracker/ref.ts';

const RELATIONSHIP_HEADING =
  /relationships?|dependencies|depends on|blocke(?:rs|d by)|blocks|prerequisites|related/i;
const CRITERIA_HEADING =
  /^\W*(?:acceptance(?: criteria| tests?)?|success criteria|definition of done|done when|must[ _-]haves?)\W*$/i;
const FILE_PATH = /^(?:[\w.@-]+\/)+[\w.@-]+\.[a-z]\w{0,9}$/i;
const MAX_CRITERIA = 50;
/** Stands for a path in a criterion's words. Markdown text never holds it. */
const PATH_MARK = '\0';
const PATHS = String.raw`(?:(?:,? (?:and|or) |, )\0){0,20}`;
/** "Removed from" a path, or a path's "import is removed", leaves the file in place. */
const GONE_AFTER = new RegExp(
  String.raw`^${PATHS}(?: files?)?:? (?:(?:is|are|was|were|gets?|has|have|been|must|should|will|be|now|both|all|also|fully) ){0,4}(?:\(?(?:deleted|removed|dropped|gone)\b(?! from (?!the (?:repo|code|project|tree)))|(?:renamed|moved) to\b|replaced (?:by|with)\b|no longer exists?\b|(?:does not|doesn't|do not|not) exist\b)`,
  'i',
);
const GONE_BEFORE = new RegExp(
  String.raw`(?<!(?:not|n't|never) )\b(?:delet(?:e[sd]?|ing|ion of)|remov(?:e[sd]?|ing|al of)|drop):? (?:(?:the|old|unused|legacy|obsolete|files?) ){0,4}\0${PATHS}$`,
  'i',
);

/** A spec is long and talks about other work, so only its front matter and its relationship sections declare. */
export function readSpecRelationships(text: string, home: Home): Relationships {
  const { fields, body } = splitFrontMatter(text);
  const kept: string[] = [];
  let sectionDepth = 0;
  for (const { text: line, heading } of visibleLines(body)) {
    if (heading && (sectionDepth === 0 || heading.depth <= sectionDepth))
      sectionDepth = heading.depth > 1 && RELATIONSHIP_HEADING.test(heading.title) ? heading.depth : 0;
    if (sectionDepth > 0) kept.push(line);
  }
  const yaml = fields.map(({ name, value }) => `${name}:${value}\n`).join('');
  return readRelationships(`---\n${yaml}---\n${kept.join('\n')}`, home);
}

/** The issue that a spec's front matter says it belongs to. */
export function issueNamedBySpec(text: string): number | undefined {
  const field = splitFrontMatter(text).fields.find(({ name }) => name === 'issue');
  const digits = /^#?(\d{1,10})\b/.exec(readScalar(field?.value ?? ''))?.[1];
  return digits ? Number(digits) : undefined;
}

export interface Scaffold {
  text: string;
  truths: string[];
  artifacts: string[];
}

/** A spec to fill in. Each acceptance criterion becomes a truth, and each file that one needs an artifact. */
export function scaffoldSpec(issue: Issue): Scaffold {
  const criteria = acceptanceCriteria(issue.body).slice(0, MAX_CRITERIA);
  const truths = unique(criteria.map((node) => oneLine(textOf(node))).filter(Boolean));
  const artifacts = unique(criteria.flatMap(filesRequiredBy));
  const mustHaves = { truths, artifacts, key_links: [] };
  const section = (title: string, hint: string): Block[] => [
    heading(say`${title}`, 2),
    { type: 'html', value: `<!-- ${hint} -->` },
  ];
  const body = writeMarkdown([
    heading(say`${issue.title}`, 1),
    paragraph(say`The spec for ${reference(issue.ref)}.`),
    ...section('Approach', 'How it will be done, and what was decided against.'),
    ...section('Relationships', 'One on each line, such as "Depends on #12".'),
    ...section(
      'Verification Results',
      'For each truth, here or in the pull request: ✅ Truth: … (test: auth.test.ts:45)',
    ),
  ]);
  const frontMatter = stringify({ issue: issue.number, must_haves: mustHaves }, { lineWidth: 0 });
  return { text: `---\n${frontMatter}---\n\n${body}\n`, truths, artifacts };
}

/** What stands under a heading such as "Acceptance criteria", or else the issue's task list. */
function acceptanceCriteria(body: string): Nodes[] {
  const blocks = parseMarkdown(body).children;
  const isTitle = (block: RootContent): boolean =>
    block.type === 'heading' ||
    (block.type === 'paragraph' &&
      (block.children.every(({ type }) => type === 'strong') || /^.{0,40}:$/.test(textOf(block))));
  const start = blocks.findIndex((block) => isTitle(block) && CRITERIA_HEADING.test(textOf(block)));
  if (start < 0) {
    const tasks = blocks
      .flatMap(itemsOf)
      .filter((item) => item.type === 'listItem' && typeof item.checked === 'boolean');
    return tasks.filter((item) => !/^\S*#\d/.test(textOf(item)));
  }
  const rest = blocks.slice(start + 1);
  const opener = blocks[start];
  // Under a heading, lead-ins and labels are parts of the section. A label has no rank, so the next title ends it.
  const end = rest.findIndex((block) =>
    opener?.type === 'heading' ? block.type === 'heading' && block.depth <= opener.depth : isTitle(block),
  );
  const section = (end < 0 ? rest : rest.slice(0, end)).filter((block) => !isTitle(block));
  const items = section.flatMap(itemsOf);
  return items.length > 0
    ? items
    : section.filter((block) => block.type === 'paragraph' && !/^No response$|:$/.test(textOf(block)));
}

function itemsOf(block: RootContent): Nodes[] {
  return block.type === 'list'
    ? block.children.flatMap((item) => [item, ...item.children.flatMap(itemsOf)])
    : [];
}

function isPath(node: Nodes): boolean {
  return node.type === 'inlineCode' && FILE_PATH.test(node.value) && !node.value.includes('..');
}

/** An artifact must exist, so a file that the criterion wants gone is none. */
function filesRequiredBy(criterion: Nodes): string[] {
  const leaves = leavesOf(criterion);
  const words = leaves.map((leaf) => (isPath(leaf) ? PATH_MARK : textOf(leaf))).join('');
  const marked = words.replace(/\s+/g, ' ');
  let at = 0;
  return leaves
    .filter(isPath)
    .filter(() => {
      at = marked.indexOf(PATH_MARK, at) + 1;
      const [before, after] = [marked.slice(Math.max(0, at - 200), at), marked.slice(at, at + 200)];
      return !GONE_AFTER.test(after) && !(GONE_BEFORE.test(before) && !/^['’]s\b/.test(after));
    })
    .map(textOf);
}
