/** Whole numbers below a limit. The same seed gives the same draws. */
export type Draw = (limit: number) => number;

export function draws(seed: number): Draw {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

export function pick<Item>(draw: Draw, items: readonly Item[]): Item {
  return items[draw(items.length)] as Item;
}

const BODY_LENGTH = 500;
const THINGS =
  'cart,checkout form,search index,session cache,billing export,webhook handler,settings page,import job,audit log,rate limiter'.split(
    ',',
  );
const VERBS = 'Add,Fix,Speed up,Document,Rework,Validate,Retry,Split'.split(',');
const HEADINGS = 'Summary,Context,Steps to reproduce,Proposal,Acceptance criteria,Notes'.split(',');

export function titleOf(draw: Draw): string {
  return `${pick(draw, VERBS)} the ${pick(draw, THINGS)} for plan ${draw(500)}`;
}

/** Some use the reader's keywords in their everyday sense, and some mention an issue in passing. */
function sentence(draw: Draw, number: number): string {
  const [thing, other, amount] = [pick(draw, THINGS), pick(draw, THINGS), 2 + draw(900)];
  return pick(draw, [
    `The ${thing} times out once an account has more than ${amount} rows.`,
    `We should move this out of the ${thing} and into the ${other}.`,
    `Customers see a **blank page** when the ${thing} isn't warm, about ${amount} times a day.`,
    `Calling \`load${amount}()\` twice leaves the ${thing} in a stale state.`,
    `This needs care, since the ${thing} depends on the order of events in the ${other}.`,
    `See [the design note](https://example.com/notes/${amount}) for how the ${thing} works.`,
    `It was first noticed while testing #${1 + draw(number)}, in the ${thing}.`,
    `Keep the ${thing} working for older clients (version ${draw(9)}.${draw(20)} and up).`,
    `A retry after ${amount} ms hides the fault, but the ${other} still logs it.`,
    `Nobody owns the ${thing} today — ask in the channel before changing it.`,
  ]);
}

function block(draw: Draw, number: number): string {
  const some = (write: (index: number) => string): string[] =>
    Array.from({ length: 2 + draw(2) }, (_, index) => write(index));
  const prose = (): string => some(() => sentence(draw, number)).join(' ');
  return pick(draw, [
    prose,
    prose,
    () => `## ${pick(draw, HEADINGS)}\n\n${prose()}`,
    () => `### ${pick(draw, HEADINGS)}\n\n${some(() => `- [ ] ${titleOf(draw)}`).join('\n')}`,
    () => some((index) => `${index + 1}. ${sentence(draw, number)}`).join('\n'),
    () => `\`\`\`ts\nconst rows = await load(${draw(900)});\nexpect(rows).toHaveLength(${draw(90)});\n\`\`\``,
  ])();
}

function dependencies(draw: Draw, numbers: number[]): string {
  const refs = numbers.map((number) => `#${number}`);
  return pick(draw, [
    `Depends on ${refs.join(', ')}`,
    `Blocked by ${refs.join(' and ')}.`,
    `**Depends on:** ${refs.join(', ')}`,
    `## Dependencies\n\n${refs.map((ref) => `- ${ref}`).join('\n')}`,
    `## Relationships\n\n${refs.map((ref) => `- Depends on ${ref}`).join('\n')}`,
  ]);
}

/** About 500 characters of mixed markdown that declare just these relationships. */
export function bodyOf(draw: Draw, number: number, dependsOn: number[], parent?: number): string {
  const opening = parent ? [`Part of #${parent}`] : [];
  const ending = dependsOn.length > 0 ? [dependencies(draw, dependsOn)] : [];
  const blocks: string[] = [];
  const whole = (): string => [...opening, ...blocks, ...ending].join('\n\n');
  // The last block overshoots by about half its length.
  while (whole().length < BODY_LENGTH - 80) blocks.push(block(draw, number));
  return whole();
}
