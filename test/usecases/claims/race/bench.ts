// Races 32 processes over 200 issues, with kills and lost replies. Exits with 1 on any violation.
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { race } from './race.ts';

const { values } = parseArgs({
  options: {
    keep: { type: 'boolean', default: false },
    seed: { type: 'string', default: '1' },
    processes: { type: 'string', default: '32' },
    issues: { type: 'string', default: '200' },
    'ttl-seconds': { type: 'string', default: '60' },
  },
});

function wholeNumber(name: Exclude<keyof typeof values, 'seed' | 'keep'>): number {
  if (/^[1-9]\d*$/.test(values[name])) return Number(values[name]);
  console.error(`--${name} takes a whole number above zero.`);
  process.exit(2);
}

const { seed, keep } = values;
const [processes, issues, ttlSeconds] = [
  wholeNumber('processes'),
  wholeNumber('issues'),
  wholeNumber('ttl-seconds'),
];
console.log(
  `${processes} processes, ${issues} issues, ${ttlSeconds} s leases, seed ${seed}, ${availableParallelism()} cores`,
);

const {
  violations,
  seconds,
  done,
  retries,
  ledgerWrites,
  kills,
  killsMidClaim,
  lostReplies,
  staleClaims,
  folder,
} = await race({
  seed,
  processes,
  issues,
  ttlSeconds,
  kills: Math.ceil(processes / 2),
  lostReplyShare: 0.1,
  keepsFolder: keep,
  giveUpSeconds: 30 * 60,
});

const total = retries.reduce((sum, each) => sum + each, 0);
const perSecond = (count: number) => `${count} (${(count / seconds).toFixed(2)} a second)`;
const figures = {
  'issues done': `${done} in ${seconds.toFixed(0)} s`,
  claims: perSecond(retries.length),
  'stale claims': `${staleClaims} (the issue was already done)`,
  'ledger writes': perSecond(ledgerWrites),
  'claim retries': `${total} (mean ${(total / (retries.length || 1)).toFixed(1)}, worst ${Math.max(0, ...retries)})`,
  kills: `${kills} (${killsMidClaim} mid-claim, ${kills - killsMidClaim} while holding)`,
  'lost replies': lostReplies,
  violations: violations.length,
  ...(keep && { 'kept in': folder }),
};
for (const [name, value] of Object.entries(figures)) console.log(`${name.padEnd(15)}${value}`);
for (const violation of violations) console.error(violation);
process.exitCode = violations.length > 0 ? 1 : 0;
