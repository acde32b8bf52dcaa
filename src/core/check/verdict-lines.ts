import { plain } from '../../lib/markdown/build.ts';
import type { Style } from '../../lib/text/table.ts';
import { oneLine, shorten } from '../../lib/text/words.ts';
import { RULE_IDS } from './catalog.ts';
import { ITEM_WORDS } from './rules/must-haves.ts';
import type { RuleResult, RuleStatus, Verdict } from './verdict.ts';
import { locationOf, ruleSummary, verdictHeadline, verdictTally } from './wording.ts';

const MARKS: Record<RuleStatus, [string, 'green' | 'yellow' | 'red' | 'dim']> = {
  pass: ['✓', 'green'],
  warn: ['!', 'yellow'],
  fail: ['✗', 'red'],
  unevaluated: ['?', 'red'],
  pending: ['…', 'yellow'],
  waived: ['~', 'yellow'],
  skipped: ['-', 'dim'],
  off: ['-', 'dim'],
};

export function verdictLines(style: Style, verdict: Verdict): string[] {
  const width = Math.max(...RULE_IDS.map((id) => id.length));
  const ruleLines = (rule: RuleResult): string[] => {
    const [mark, color] = MARKS[rule.status];
    return [
      `${style[color](mark)} ${style.bold(rule.id.padEnd(width))} ${plain(ruleSummary(rule))}`,
      ...rule.items
        .filter(({ status }) => status !== 'failed')
        .map(
          ({ status, text, note: how }) =>
            `    ${ITEM_WORDS[status]}: ${shorten(text, 70)} ${style.dim(`(${plain(how)})`)}`,
        ),
      ...rule.findings.flatMap((finding) => {
        const place = locationOf(finding);
        const severity = style[finding.severity === 'error' ? 'red' : 'yellow'](finding.severity);
        return [
          `    ${severity}: ${place ? `${oneLine(place)}: ` : ''}${plain(finding.message)}`,
          `      ${style.dim(plain(finding.suggestion))}`,
        ];
      }),
    ];
  };
  const headline = verdictHeadline(verdict);
  return [
    ...(headline ? [style.bold(headline), ''] : []),
    ...verdict.rules.flatMap(ruleLines),
    '',
    ...verdict.leftOut.map(style.dim),
    style.bold(`${verdictTally(verdict)}.`),
  ];
}
