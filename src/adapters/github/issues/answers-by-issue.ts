import type { Issue } from '../../../core/backlog/issue.ts';
import type { Ref } from '../../../core/tracker/ref.ts';

export type KeptAnswers<Answer> = Map<Ref, { answer: Answer; updatedAt: number; readAt: number }>;

/** Timestamps are whole seconds, and our idea of GitHub's clock is a little off. */
const SAME_MOMENT_MS = 5000;

/** What was asked about each issue or pull request, kept until that changes. */
export class AnswersByIssue<Answer> {
  kept: KeptAnswers<Answer> = new Map();
  readonly #now: () => number;
  readonly #ask: (issues: Issue[]) => Promise<Map<Ref, Answer>>;

  constructor(now: () => number, ask: (issues: Issue[]) => Promise<Map<Ref, Answer>>) {
    this.#now = now;
    this.#ask = ask;
  }

  async read(issues: Issue[]): Promise<Map<Ref, Answer>> {
    const changed = issues.filter(({ ref, updatedAt }) => this.kept.get(ref)?.updatedAt !== updatedAt);
    const readAt = this.#now();
    const answers = changed.length > 0 ? await this.#ask(changed) : undefined;
    for (const { ref, updatedAt } of changed) {
      const answer = answers?.get(ref);
      if (answer === undefined) this.kept.delete(ref);
      else this.kept.set(ref, { answer, updatedAt, readAt });
    }
    return new Map(
      issues.flatMap(({ ref }) => {
        const kept = this.kept.get(ref);
        return kept ? [[ref, kept.answer]] : [];
      }),
    );
  }

  /** For each row of a listing that has changed. A second change within one second leaves the timestamp as it was. */
  noteListed(ref: Ref, updatedAt: number): void {
    const kept = this.kept.get(ref);
    if (kept && kept.readAt - updatedAt < SAME_MOMENT_MS) this.kept.delete(ref);
  }
}
