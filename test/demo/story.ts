import { type FakeGitHub, startGitHub } from '../fake-github/index.ts';
import { startApp } from '../support/start-app.ts';
import { BRANCH, description, SPEC, SPEC_TEXT, STUBS, WORK } from './pull-request.ts';

export interface Scene {
  title: string;
  /** A line for each issue that the maintainer opened. */
  filed: string[];
  /** What the App sent to GitHub in response. */
  writes: ReturnType<FakeGitHub['writes']>;
}

/** Starts the real App against the fake GitHub, and plays a short story from installation to a merge. */
export async function playStory(onScene: (scene: Scene) => void): Promise<void> {
  const github = await startGitHub();
  const app = await startApp(github.appEnv, { gatherMs: 100 });
  github.webhooks.connect(app.webhookUrl);
  const repo = github.createRepo('acme/shop', {
    installed: false,
    roles: { maintainer: 'admin' },
    files: { '.github/signalbox.yml': 'labels:\n  grace_seconds: 1\n' },
  });
  const maintainer = repo.as('maintainer');
  const filed: string[] = [];

  async function scene(title: string, act: () => unknown): Promise<void> {
    github.clearRequests();
    act();
    await github.webhooks.idle();
    await app.idle();
    onScene({ title, filed: filed.splice(0), writes: github.writes() });
  }

  function file(title: string, labels: string, body = ''): void {
    const number = maintainer.open({ title, body, labels: labels.split(' ') });
    filed.push(`#${number} ${title} [${labels}]${body && ` "${body}"`}`);
  }

  await scene('The App is installed on acme/shop', () => repo.install());
  await scene('Three issues are filed, each waiting on the one before', () => {
    file('Index the products table', 'component:database priority:low effort:small status:ready');
    file('Search endpoint', 'component:api priority:medium effort:medium status:ready', 'Depends on #1');
    file('Search page', 'component:frontend priority:critical effort:large status:ready', 'Blocked by #2');
  });
  await scene('A fourth lacks labels', () => file('Rate limits', 'component:api status:ready'));
  await scene('A comment on #4: /priority high, /effort small', () =>
    maintainer.comment(4, '/priority high\n/effort small'),
  );
  await scene('A comment on #4: /prioritize', () => maintainer.comment(4, '/prioritize'));
  await scene('#1 is closed', () => maintainer.close(1));
  await scene('A comment on #3: /why', () => maintainer.comment(3, '/why'));
  await scene('A comment on #2: /branch', () => maintainer.comment(2, '/branch'));
  await scene('An agent pushes a spec and stubs, and says that all is done', () => {
    maintainer.push(
      { [SPEC]: SPEC_TEXT, ...STUBS },
      { branch: BRANCH, message: "Great! I'll commit the endpoint now." },
    );
    maintainer.openPull({
      title: 'feat: search endpoint',
      head: BRANCH,
      body: description('10 passed, 2 failed'),
    });
  });
  await scene('It does the work, and tells the truth', () => {
    maintainer.push(WORK, { branch: BRANCH, message: 'feat: search endpoint', force: true });
    maintainer.edit(5, { body: description('12 passed') });
  });
  await scene('#5 is merged', () => maintainer.merge(5));

  await app.stop();
  await github.close();
}
