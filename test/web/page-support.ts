import { exportSource } from '../../src/adapters/trackers/export/export-source.ts';
import { readExport } from '../../src/adapters/trackers/export/read-export.ts';
import { defaultConfig } from '../../src/core/config/default-config.ts';
import { buildReport } from '../../src/core/report/build-report.ts';
import { readPriorities } from '../../src/usecases/backlog/read-backlog.ts';
import { NO_PULL_FINDINGS } from '../../src/usecases/report/read-findings.ts';
import type { Row } from '../support/cli.ts';

export const NOW = Date.UTC(2026, 2, 16, 9);

export const HOSTILE_TITLES = [
  '</script><script>document.title="run"</script>',
  '<img src="http://127.0.0.1:1/x" onerror="document.title=\'run\'">',
  '<!--<script> "quoted" \'single\' &amp; </title></svg></style>',
  '"]; click n0 "javascript:alert(1)" %%{init: {}}%% `a` $$x$$ end',
];

/** The report on these issues of acme/shop at a fixed time, with no metrics. */
export async function reportOn(rows: Row[]) {
  const issues = rows.map((row) => ({
    title: `Issue ${row.number}`,
    url: `https://github.com/acme/shop/issues/${row.number}`,
    createdAt: new Date(NOW - 86_400_000 + row.number).toISOString(),
    ...row,
  }));
  const { records } = readExport(Buffer.from(JSON.stringify(issues)), 'issues.json');
  const source = await exportSource(records, {
    repo: 'acme/shop',
    guessHome: async () => undefined,
    assumesClosed: false,
  });
  const { backlog } = await readPriorities({ source, files: undefined, config: defaultConfig() });
  const findings = {
    ...NO_PULL_FINDINGS,
    straySpecs: [],
    expiredLeases: [],
    contradictions: [],
    noteProblems: [],
  };
  return buildReport({ backlog, now: NOW, agents: 4, staleDays: 30, metrics: undefined, gaps: [], findings });
}

export function numbered(length: number, body: (number: number) => string = () => ''): Row[] {
  return Array.from({ length }, (_, index) => ({ number: index + 1, body: body(index + 1) }));
}
