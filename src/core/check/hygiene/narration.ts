import type { Nodes } from 'mdast';
import { code, type Phrase, say } from '../../../lib/markdown/build.ts';
import { parseMarkdown } from '../../../lib/markdown/parse.ts';
import { shorten, shortSha } from '../../../lib/text/words.ts';
import type { Commit } from '../changes/change.ts';
import type { Finding } from '../changes/finding.ts';

const LEAD_IN =
  '(?:(?:ok(?:ay)?|alright|now|first|next|then|so|finally|actually|wait|good|great|perfect),? ){0,3}';
const STEP =
  '(?:now |first |also |just |quickly |then ){0,2}(?:start|begin|check|look|take a|read|run|fix|add|update|create|write|implement|make|try|see|search|examine|analy[sz]e|investigate|verify|test|commit|use|go ahead|proceed|help|refactor|remove|modify|change|find|inspect|explore|review|debug|apply|move|edit|need to)\\b';
const NARRATION = [
  `${LEAD_IN}let me (?!know\\b)\\w`,
  `${LEAD_IN}(?:I'll|I will|I'm going to|I am going to) ${STEP}`,
  `(?:now|first|next),? (?:I'll|I will|I need to|I can see|I see|I understand|I have (?:a|the) (?:clear|full))\\b`,
  `(?:(?:ok(?:ay)?|now|first|next),? let's ${STEP}|let's (?:start|begin|check|look|see|take a look|fix|run)\\b)`,
  `I need to ${STEP}`,
  `${LEAD_IN}looking at (?:[^,]{1,80}, (?:I|it (?:seems|looks|appears)|we (?:can see|need)|the (?:issue|problem|bug) |there)\\b|[^,]{1,80}(?:\\.{3}|…|:)$)`,
  '(?:great|perfect|excellent|awesome|wonderful|fantastic|certainly|sure|absolutely|got it|aha|done)(?:!|[.,] (?:now|I|let|the|that|all|here)\\b)',
  "you're (?:absolutely |completely )?right\\b|I apologi[sz]e for the (?:confusion|error|mistake)|as an AI\\b|hmm+\\b|wait, ",
  'I (?:can )?see (?:the (?:issue|problem)|now|that the)\\b|the user (?:wants|asked) me\\b|would you like me to\\b',
  "here(?:'s| is) (?:the|a|your) (?:commit message|(?:PR|pull request) (?:description|body))",
].map((pattern) => new RegExp(`^(?:${pattern})`, 'i'));
/** "Looking at the profile shows…" has a verb of its own. "Looking at the tests" does not. */
const BARE_LOOKING =
  /^looking at (?:the|this|your) (?:\w+ ){0,2}\w+(?<!s|ed)\.?$|^looking at (?:the|this|your) (?:\w+ing )?\w+\.?$|^looking at [^,]{1,60} to (?:see|understand|find)\b/i;
/** A promise to the reviewer, not a step of the work. */
const PROMISE =
  /\b(?:follow[- ]?up|(?:another|separate|later|next|future|second|new) (?:PR|pull request|issue|change|commit|release)|later|separately|tomorrow|afterwards|once|after|before merging|when|if|unless|next week)\b|#\d/i;
const QUOTATION = /"[^"]{0,300}"|“[^“”]{0,300}”|(?<!\w)'(?:[^']|(?<=\w)'(?=\w)){0,200}'(?!\w)/g;
const PREFIX = /^[a-z]{2,10}(?:\([^()]{0,60}\))?!?: /i;

function inlineProse(node: Nodes): string {
  if (node.type === 'text') return node.value;
  if (node.type === 'break') return '\n';
  if (node.type === 'inlineCode') return 'code';
  return 'children' in node && node.type !== 'delete' ? node.children.map(inlineProse).join('') : '';
}

function paragraphs(node: Nodes): string[] {
  if (node.type === 'paragraph' || node.type === 'heading') return [inlineProse(node)];
  return 'children' in node && node.type !== 'blockquote' ? node.children.flatMap(paragraphs) : [];
}

function sentences(paragraph: string): string[] {
  return paragraph
    .replace(/’/g, "'")
    .replace(/[^\S\n]+/g, ' ')
    .replace(QUOTATION, 'quotation')
    .replace(/\n(?=[a-z])/g, ' ')
    .split('\n')
    .flatMap((line) => line.replace(/(?<=^(?:great|perfect|excellent|sure))\. /i, ', ').split(/(?<=[.!?]) /))
    .map((sentence) =>
      sentence
        .replace(/^[^\p{L}\p{N}]+/u, '')
        .replace(PREFIX, '')
        .trim(),
    );
}

function isNarration(sentence: string): boolean {
  if (/^I(?:'ll|'m| will| am| need)\b/i.test(sentence) && PROMISE.test(sentence)) return false;
  return BARE_LOOKING.test(sentence) || NARRATION.some((pattern) => pattern.test(sentence));
}

function check(text: string, subject: string, place: Phrase, suggestion: Phrase): Finding[] {
  const leaked = paragraphs(parseMarkdown(text)).flatMap(sentences).find(isNarration);
  if (leaked === undefined) return [];
  const message = say`${place} narrates the work: ${code(shorten(leaked, 80))}.`;
  return [{ code: 'narration', subject, message, suggestion }];
}

/** One finding for each place, with its first such sentence. */
export function checkNarration(title: string | undefined, body: string, commits: Commit[]): Finding[] {
  return [
    ...check(title ?? '', 'title', say`The title`, say`Say what the change does.`),
    ...check(
      body,
      'description',
      say`The description`,
      say`Remove the running commentary, and say what changed and why.`,
    ),
    ...commits.flatMap(({ sha, message }) =>
      check(
        message,
        `commit ${shorten(message.split('\n', 1)[0] ?? '', 80)}`,
        say`Commit ${code(shortSha(sha))}`,
        say`Reword the message to say what changed and why.`,
      ),
    ),
  ];
}
