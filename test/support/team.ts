import { expect, onTestFinished } from 'vitest';
import { readMarker } from '../../src/core/tracker/marker.ts';
import {
  type Delivery,
  type FakeRepo,
  type GitHubOptions,
  type RepoOptions,
  startGitHub,
} from '../fake-github/index.ts';
import { cli } from './cli.ts';
import { startApp } from './start-app.ts';

export const WELL_LABELLED = ['component:api', 'priority:medium', 'effort:small', 'status:ready'];
const PAST_GRACE_MS = 10_000;

export function visible(body: string): string {
  return body.replace(/^<!--.*?-->\n\n/, '');
}

export function reader(repo: FakeRepo) {
  const posts = (number: number, kind?: string) =>
    repo
      .issue(number)
      .comments.filter(({ body }) => (kind ? readMarker(body)?.kind === kind : readMarker(body)))
      .map(({ body }) => visible(body));
  return {
    labels: (number: number) => repo.issue(number).labels.toSorted(),
    status: (number: number) =>
      repo
        .issue(number)
        .labels.filter((label) => label.startsWith('status:'))
        .join(),
    /** What Signalbox has posted on an issue, of one kind or of all. */
    posts,
    standing: (number: number) => posts(number, 'standing').join('\n---\n'),
  };
}

/** acme/shop on a fake GitHub: alice is an admin, tom may triage and eve is a stranger. */
export async function project(options: { github?: GitHubOptions; repo?: RepoOptions; config?: string } = {}) {
  const github = await startGitHub(options.github);
  onTestFinished(async () => {
    await github.close();
    expect(github.violations).toEqual([]);
  });
  const repo = github.createRepo('acme/shop', {
    installed: false,
    roles: { alice: 'admin', tom: 'triage' },
    files: options.config === undefined ? {} : { '.github/signalbox.yml': options.config },
    ...options.repo,
  });
  const alice = repo.as('alice');
  return {
    github,
    repo,
    alice,
    tom: repo.as('tom'),
    eve: repo.as('eve'),
    ...reader(repo),
    /** Opens an issue that has all its labels. */
    task: (body = '', labels = WELL_LABELLED) =>
      alice.open({ title: `Task ${repo.issues().length + 1}`, body, labels }),
    later: () => github.clock.advance(PAST_GRACE_MS),
    run: (args: string[], login: string | null = 'alice') =>
      cli([...args, '--repo', 'acme/shop'], {
        env: { GITHUB_API_URL: github.url, ...(login && { GITHUB_TOKEN: github.tokenFor(login) }) },
      }),
  };
}

export type Project = Awaited<ReturnType<typeof project>>;

/** The same with the App installed. `before` sets the scene that the App finds. */
export async function team(
  options: Parameters<typeof project>[0] & { before?: (scene: Project) => void } = {},
) {
  const scene = await project(options);
  const { github, repo, later } = scene;
  const app = await startApp(github.appEnv, { gatherMs: 10, retryDelaysMs: [20, 20] });
  onTestFinished(() => app.stop());

  const deliver = async (deliveries: Delivery[]) => {
    for (const delivery of deliveries)
      expect((await github.webhooks.deliver(app.webhookUrl, delivery)).status).toBe(200);
    await app.idle();
  };
  /** Lets time pass and delivers every webhook, those that the App's own writes cause included. */
  const settle = async () => {
    later();
    while (github.webhooks.pending.length > 0) await deliver(github.webhooks.take());
    later();
  };
  /** A forced look at the whole repository, as a push to the default branch causes. */
  const sweep = async () => {
    github.webhooks.take();
    repo.as('alice').push({});
    await settle();
  };
  /** Comments, and returns the answer. */
  const ask = async (number: number, text: string, login = 'alice') => {
    const id = repo.as(login).comment(number, text);
    await settle();
    const { comments } = repo.issue(number);
    const answers = comments.filter(({ body }) => body.includes(`"kind":"answer","to":${id},`));
    expect(answers.length).toBeLessThan(2);
    const reactions = comments.find((comment) => comment.id === id)?.reactions.map(({ content }) => content);
    return { answer: answers[0] && visible(answers[0].body), reactions };
  };

  options.before?.(scene);
  later();
  repo.install();
  await settle();
  return { ...scene, app, deliver, settle, sweep, ask };
}

export type Team = Awaited<ReturnType<typeof team>>;
