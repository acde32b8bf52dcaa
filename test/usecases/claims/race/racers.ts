import type { Hold } from '../../../fake-github/index.ts';
import { type cli, ghExport, tempDir } from '../../../support/cli.ts';
import { checkoutAt } from '../../../support/git.ts';
import type { Team } from '../../../support/team.ts';
import { StandIn } from './stand-in.ts';

/** One way to claim an issue on the fake GitHub. */
export interface Racer {
  agent: string;
  /** Stops the racer at its swap, after it has read the ledger and decided. */
  holdAtSwap(losesReply: boolean): Hold;
  claim(number: number): Promise<{ hasWon: boolean; said: string }>;
}

function outcomeOf({ code, out, err }: Awaited<ReturnType<typeof cli>>) {
  if (code > 1) throw new Error(`claim exited with ${code}: ${err}`);
  return { hasWon: code === 0, said: out + err };
}

function holdApiSwap({ github }: Team, login: string, losesReply: boolean): Hold {
  const isSwap = (request: { login?: string; isWrite: boolean; path: string }) =>
    request.login === login && request.isWrite && /\/graphql$|\/git\/refs\b/.test(request.path);
  if (losesReply) github.failNext(isSwap, { status: 502, afterApplying: true });
  return github.holdNext(isSwap);
}

export function gitRacer({ repo }: Team, agent: string): Racer {
  const clone = checkoutAt(tempDir());
  clone.git('clone', '-q', repo.gitUrl(), '.');
  const standIn = new StandIn(tempDir());
  const env = standIn.install();
  return {
    agent,
    holdAtSwap(losesReply) {
      if (losesReply) standIn.order('lose-reply');
      return standIn.holdNextPush();
    },
    async claim(number) {
      const stdin = JSON.stringify(ghExport(repo.issues().map((each) => ({ number: each }))));
      const args = ['claim', String(number), '--agent', agent, '--from', '-', '--json'];
      return outcomeOf(await clone.run(args, { env, stdin }));
    },
  };
}

/** `agent` is also a login with write access. */
export function apiRacer(scene: Team, agent: string): Racer {
  return {
    agent,
    holdAtSwap: (losesReply) => holdApiSwap(scene, agent, losesReply),
    claim: async (number) =>
      outcomeOf(await scene.run(['claim', String(number), '--agent', agent, '--json'], agent)),
  };
}

export function commentRacer(scene: Team, agent: string): Racer {
  return {
    agent,
    holdAtSwap: (losesReply) => holdApiSwap(scene, 'signalbox[bot]', losesReply),
    async claim(number) {
      const { answer = '' } = await scene.ask(number, '/claim', agent);
      return { hasWon: answer.includes(`Claimed by \`${agent}\``), said: answer };
    },
  };
}
