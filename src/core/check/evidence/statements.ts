import { CODE_START } from './html.ts';
import { asCode, withoutCode } from './inline.ts';
import { readLabel, undecorated } from './labels.ts';
import { isOwnWords, type Line } from './lines.ts';
import { readMark } from './marks.ts';
import { isCheckCommand, isKnownCommand } from './shell.ts';

/** What the heading above a statement is about: how it was tested, how to test it, what should hold, or the state before. */
export type Topic = 'testing' | 'instructions' | 'goals' | 'before' | 'other';

/** A paragraph, list item, table row or pasted command, on one line however it was wrapped. */
export interface Statement {
  line: Line;
  text: string;
  topic: Topic;
  /** What is pasted or quoted below it. */
  output: string[];
  /** The item that it is nested in, or the words that introduce its list or code block. */
  parent: Statement | undefined;
}

const TOPICS: [Topic, RegExp][] = [
  ['goals', /^(?:(?:acceptance|success) criteria|definition of done)\W{0,3}$/i],
  [
    'instructions',
    /\b(?:how|steps?|ways?) to (?:test|verify|try|review|validate|check|use|run)|^to (?:test|verify)|\binstructions\b|^(?:suggested|recommended|proposed) (?:commands|checks|tests?|testing)\b|\busage\b|for reviewers?\b|\b(?:not|un) ?(?:run|tested|verified)\b|\bto ?do\b|\b(?:post|after)[- ]merg/i,
  ],
  ['before', /^(?:before|without|on (?:main|master)|mutation)|\bto reproduce\b|^repro(?:duction)?$/i],
  [
    'testing',
    /\b(?:test(?:s|ed|ing)?|verif(?:y|ied|ications?)|validat(?:ed|ions?)|evidence|qa|checks|proof|commands|getestet|testes|pruebas?|verifica\p{L}{1,5})\b|vérification|prüfung|тест|проверк|テスト|動作確認|検証|测试|測試|验证|驗證|테스트|검증/iu,
  ],
  ['before', /\b(?:problem|bug|root cause|background|motivation|symptoms?|current behaviou?r)\b/i],
];
/** Without `#`, only a line that is wholly about testing is a title. */
const PLAIN_TITLE =
  /^(?:(?:manual|local|unit|automated) )?(?:test(?:s|ed|ing)?|verifi(?:ed|cation)|validat(?:ed|ion)|qa|evidence|checks)(?: (?:plan|done|performed|results?|run|notes|evidence|steps|(?:and|&) \w+))?$|^how\b.{1,40}\b(?:test|tested|verify|verified)(?: it| this)?$/i;
const RESULT_LABEL = /\b(?:results?|outputs?|logs?|screenshots?|level|service)\b/i;
const PROMPT = /^(?:(?:\([\w.-]{1,40}\) )?[\w@.:~/()[\]-]{0,100} ?[$❯➜%]|>|PS [^>]{0,80}>) (?=[a-zA-Z./])/;
const WHEN = /^\W{0,4}(?:(before|without)|after|with th(?:e|is))\b/i;
const MAX_TITLE = 70;
/** Git wraps a squashed description at 72 columns. */
const WRAP_WIDTH = 60;

function topicOf(title: string): Topic | undefined {
  return TOPICS.find(([, pattern]) => pattern.test(title))?.[0];
}

/** The title that a line of text is, or starts with as in "Testing: ...". */
function titleIn(line: Line): string | undefined {
  if (line.kind !== 'text') return undefined;
  const text = undecorated(line.text);
  const [, name = '', end, rest] = /^([^:：?\uE000]{1,70})([:：?]|$)(.?)/u.exec(text) ?? [];
  if (line.depth > 0 || /^to \w+,/i.test(name)) return undefined;
  if (PLAIN_TITLE.test(name.trim()) || readLabel(line)?.name === 'commands') return name;
  const isAlone = name !== '' && !rest && name.split(' ').length <= 4 && readMark(line.text) === undefined;
  return isAlone && (line.isBold || end) && !RESULT_LABEL.test(name) ? name : undefined;
}

function isWrapped(previous: Line, line: Line): boolean {
  if (!line.continuesParagraph || /^(?:\$ |[✅❌✔✓☑]|\[[ x]\])/u.test(line.text)) return false;
  if (PLAIN_TITLE.test(line.text.replace(/[:?].*/, ''))) return false;
  const isFull = previous.text.length + (line.text.split(' ', 1)[0]?.length ?? 0) >= WRAP_WIDTH;
  return isFull || line.depth > 0 || (/^\p{Ll}/u.test(line.text) && !isKnownCommand(line.text));
}

/** The command on a line of a code block, in code marks, with any comment after it. */
function pastedCommand(text: string): string | undefined {
  const typed = text.replace(PROMPT, '');
  const [command = '', ...comment] = typed.split(' # ');
  const hasPrompt = typed !== text && !text.startsWith('>');
  const isCommand = hasPrompt || (!text.startsWith('>') && isKnownCommand(command) && !/[:=] /.test(command));
  if (isCommand || (typed !== text && isCheckCommand(command) && isKnownCommand(command)))
    return `${asCode(command)} ${comment.join(' ')}`.trim();
  const listed = text.replace(/`([^`]*)`/g, asCode('$1'));
  const isMarked = /^(?:- )?[✅❌]/u.test(text);
  return isMarked && (listed.includes(CODE_START) || isKnownCommand(undecorated(text))) ? listed : undefined;
}

/** Follows the headings. One that names no topic has that of the heading above it. */
function topicTracker(): (line: Line) => Topic {
  const open: { depth: number; topic: Topic }[] = [];
  return (line) => {
    const isHeading = line.kind === 'heading' || line.kind === 'summary';
    const title = isHeading ? withoutCode(line.text).slice(0, MAX_TITLE) : titleIn(line);
    // A title without `#` ranks below every heading, and "Before:" below any other.
    const depth =
      line.headingDepth ?? (isHeading || line.kind === 'close' ? 7 : WHEN.test(title ?? '') ? 9 : 8);
    if (title !== undefined || line.kind === 'close') {
      while ((open.at(-1)?.depth ?? 0) >= depth) open.pop();
      const outer = open.at(-1)?.topic;
      const isPart = readLabel(line) !== undefined && readLabel(line)?.name !== 'notes';
      const named = isPart ? 'testing' : topicOf(undecorated(title ?? '').trim());
      if (title !== undefined) open.push({ depth, topic: named ?? outer ?? 'other' });
    }
    return open.at(-1)?.topic ?? 'other';
  };
}

export function readStatements(lines: Line[]): Statement[] {
  const statements: Statement[] = [];
  const topicAt = topicTracker();
  /** By depth, the last thing that the author said there. */
  const said: Statement[] = [];
  let previous: Line | undefined;
  /** Since a comment such as `# before` in this code block. */
  let isBefore = false;
  for (const line of lines) {
    const last = statements.at(-1);
    const isContinued =
      last && previous && isOwnWords(line) && !titleIn(previous) && isWrapped(previous, line);
    const followsTitle = last && previous && /[:：] ./.test(previous.text) && isWrapped(previous, line);
    previous = line;
    if (last && line.kind === 'text' && (isContinued || followsTitle)) {
      last.text += ` ${line.text}`;
      continue;
    }
    const when = line.kind === 'output' ? WHEN.exec(line.text) : undefined;
    if (when !== null) isBefore = when?.[1] !== undefined;
    const topic = isBefore ? 'before' : topicAt(line);
    const command = line.kind === 'output' ? pastedCommand(line.text) : undefined;
    if (isOwnWords(line)) {
      said.length = Math.min(said.length, line.depth);
      const statement = { line, text: line.text, topic, output: [], parent: said.findLast(Boolean) };
      said[line.depth] = statement;
      statements.push(statement);
    } else if (command) statements.push({ line, text: command, topic, output: [], parent: said.at(-1) });
    else if (last) last.output.push(line.kind === 'quote' ? `> ${line.text}` : line.text);
    else if (line.kind === 'output')
      statements.push({ line, text: '', topic, output: [line.text], parent: undefined });
  }
  return statements;
}
