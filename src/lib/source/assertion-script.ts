import type { Source } from './types.ts';

const ASSERTION =
  /(?<![\w$.])(?:(?:assert\w{0,30}(?:\.\w{1,30}){0,2}|expect)[ \t]?\(|assert(?:_\w{1,30})? (?![ =]*[=,}]|from\b|as\b|\{)[^\n]{0,200}?\S)/;
const IMPORT_OR_DEFINITION = /^[ \t]{0,40}(?:import|from|def|(?:export )?(?:async )?function)\b[^\n{]*/gm;
/** At the margin: a call, an assertion or a block that runs when the file does. */
const RUNS_ON_LOAD =
  /^(?:(?:await |void )?(?!require\b|import\b|function\b|async\b)[\w$.]{1,80}\(|;?\((?:async|function|\()|(?:assert\w{0,30}|if|for|while|try|with)\b|\{|main$)/m;

/** A file that asserts as it runs, with no test framework. A helper only defines its assertions. */
export function isAssertionScript({ code, language }: Source): boolean {
  if (language === 'go' || language === 'rust') return false;
  return ASSERTION.test(code.replace(IMPORT_OR_DEFINITION, '')) && RUNS_ON_LOAD.test(code);
}
