import { readFormAnswers } from '../backlog/form-answers.ts';
import type { Issue } from '../backlog/issue.ts';
import { STATUS } from '../backlog/labels/categories.ts';
import { isByTeam, isEnforced, type Situation } from './situation.ts';

/** These decide who is first in line, so an outsider's answer is only a suggestion. */
const GUARDED_CATEGORIES = ['priority', 'status'];

/** The answers in an issue's form that become labels, by category. */
export function countedAnswers(situation: Situation, issue: Issue, labels: string[]): Map<string, string[]> {
  const { taxonomy } = situation.backlog;
  const isTrusted = situation.config.trustedForms === 'everyone' || isByTeam(situation, issue);
  const answers = readFormAnswers(issue.body, taxonomy);
  for (const [name, values] of answers) {
    if (isEnforced(situation, issue) && (isTrusted || !GUARDED_CATEGORIES.includes(name))) continue;
    // An answer that sets nothing still keeps the label that it once set. It never makes a hold of `blocked`.
    const set = labels.map((label) => taxonomy.valueIn(taxonomy.category(name), label));
    const kept = values.filter((value) => set.includes(value) && value !== STATUS.blocked);
    answers.set(name, kept);
  }
  return answers;
}
