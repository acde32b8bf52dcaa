// An invented backlog for a web shop, for the tests and the screenshot.
import type { Metric } from '../../../src/core/report/metrics/metric.ts';
import { windowsAt } from '../../../src/core/report/metrics/window.ts';
import type { Report } from '../../../src/core/report/report.ts';
import { NOW, reportOn } from '../page-support.ts';

/** Number, title, "component priority effort [status]", body, assignee. */
const ISSUES: [number, string, string, string?, string?][] = [
  [101, 'Checkout with saved cards', 'backend high large'],
  [102, 'Add the payment methods table', 'database high small', 'Part of #101'],
  [103, 'Tokenise cards with the payment provider', 'backend high medium', 'Part of #101', 'agent-1'],
  [104, 'List and delete saved cards', 'api high medium', 'Part of #101\nDepends on #102 and #103'],
  [105, 'Charge a saved card, with 3-D Secure', 'api critical large', 'Part of #101\nDepends on #103'],
  [106, 'Card picker on the checkout page', 'frontend high medium', 'Part of #101\nDepends on #104'],
  [
    107,
    'End-to-end tests for declined cards',
    'testing medium medium',
    'Part of #101\nDepends on #105 and #106',
  ],
  [108, 'Retry failed charges overnight', 'backend medium medium', 'Part of #101\nDepends on #105 and #131'],
  [110, 'Product search', 'backend medium large'],
  [111, 'Index products on every change', 'database medium medium ready-review', 'Part of #110', 'agent-2'],
  [112, 'Search endpoint with facets', 'api medium medium', 'Part of #110\nDepends on #111'],
  [113, 'Results page with filters', 'frontend medium medium', 'Part of #110\nDepends on #112'],
  [114, 'Suggest as the customer types', 'frontend low small', 'Part of #110\nDepends on #112'],
  [115, 'Choose the search engine', 'backend medium small', 'Part of #110'],
  [120, 'Order history', 'frontend medium large'],
  [121, 'Paginate the orders endpoint', 'api medium small', 'Part of #120'],
  [122, 'Order history page', 'frontend medium medium', 'Part of #120\nDepends on #121'],
  [123, 'Download invoices as PDF', 'backend low medium', 'Part of #120\nDepends on #140'],
  [124, 'Agree on order statuses', 'api medium small', 'Part of #120'],
  [130, 'Upgrade Redis to version 7', 'database low small'],
  [131, 'Move background jobs to a queue', 'backend medium medium', 'Depends on #130'],
  [132, 'Send receipts from the queue', 'backend high small', 'Depends on #131'],
  [140, 'Run our own PDF service', 'backend low large'],
  [150, 'Cart total is a cent off with two coupons', 'backend critical small', '', 'agent-3'],
  [151, 'Focus is lost when the cart closes', 'frontend medium small'],
];
const CLOSED = new Map([
  [115, 'COMPLETED'],
  [124, 'COMPLETED'],
  [140, 'NOT_PLANNED'],
]);
const CATEGORIES = ['component', 'priority', 'effort', 'status'];

const NO_DATA = {
  value: undefined,
  previous: undefined,
  note: undefined,
  mark: undefined,
  meetsMark: undefined,
  daily: [],
};
const METRICS: Metric[] = [
  {
    ...NO_DATA,
    id: 'commits',
    name: 'Commits a day',
    definition: 'Commits on the default branch.',
    unit: 'per_day',
    value: 7,
    previous: 4,
    mark: { side: 'over', value: 5 },
    meetsMark: true,
    daily: [3, 6, 5, 7, 5, 0, 2, 8, 9, 11, 7, 10, 1, 3],
  },
  {
    ...NO_DATA,
    id: 'ci',
    name: 'CI failure rate',
    definition: 'Runs that failed.',
    unit: 'percent',
    value: 6,
    previous: 4,
    mark: { side: 'under', value: 5 },
    meetsMark: false,
    daily: [4, 0, 8, 5, 3, undefined, undefined, 6, 12, 4, 0, 8, undefined, undefined],
  },
  {
    ...NO_DATA,
    id: 'turnaround',
    name: 'PR turnaround',
    definition: 'From opened to merged.',
    unit: 'days',
    value: 1.2,
    previous: 2.4,
    mark: { side: 'under', value: 2 },
    meetsMark: true,
  },
  {
    ...NO_DATA,
    id: 'bugs',
    name: 'Bugs after a release',
    definition: 'For each shipped change.',
    unit: 'percent',
    note: 'There was no release.',
    mark: { side: 'under', value: 1 },
  },
];

export async function shopReport(): Promise<Report> {
  const report = await reportOn(
    ISSUES.map(([number, title, labels, body, assignee]) => ({
      number,
      title,
      body,
      labels: labels.split(' ').map((value, index) => `${CATEGORIES[index]}:${value}`),
      assignees: assignee ? [assignee] : [],
      state: CLOSED.has(number) ? 'CLOSED' : 'OPEN',
      stateReason: CLOSED.get(number),
    })),
  );
  const { current: window, previous: previousWindow } = windowsAt(NOW, 7);
  const agents = [{ agent: 'agent-1', finished: 6, expired: 1, previous: { finished: 4, expired: 0 } }];
  return { ...report, metrics: { window, previousWindow, metrics: METRICS, agents } };
}
