// The least that any Node program must do to list what is ready: no markdown, no checks, no ranking.
const issues = JSON.parse(require('node:fs').readFileSync(process.argv[2], 'utf8'));
const open = new Set(issues.filter(({ state }) => state === 'OPEN').map(({ number }) => number));
const ready = issues.filter(({ number, body }) => {
  const named = /(?:depends on|blocked by|dependencies)\W*#[\s\S]*/i.exec(body)?.[0].match(/\d+/g) ?? [];
  return open.has(number) && !named.some((other) => open.has(Number(other)));
});
console.log(ready.map(({ number, title }) => `#${number} ${title}`).join('\n'));
