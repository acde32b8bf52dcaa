import { bodyOf, type Draw, draws, pick, titleOf } from './bodies.ts';

export interface Task {
  number: number;
  title: string;
  body: string;
  isDone: boolean;
  priority: string;
  labels: string[];
  dependsOn: number[];
}

type Links = (number: number, draw: Draw) => { dependsOn: number[]; parent?: number; isDone?: boolean };

const LAYER = 20;
const EPICS = 10;

function someEarlier(number: number, draw: Draw): number[] {
  return number === 1 ? [] : [...new Set(Array.from({ length: draw(4) }, () => 1 + draw(number - 1)))];
}

function layerBefore(number: number): number[] {
  const first = number - ((number - 1) % LAYER) - LAYER;
  return first < 1 ? [] : Array.from({ length: LAYER }, (_, index) => first + index);
}

export const SHAPES = {
  '0-3 dependencies': (number, draw) => ({ dependsOn: someEarlier(number, draw), isDone: draw(5) === 0 }),
  'one chain': (number) => ({ dependsOn: number > 1 ? [number - 1] : [] }),
  'dense layers': (number) => ({ dependsOn: layerBefore(number) }),
  'wide epics': (number, draw) => ({
    dependsOn: number > EPICS ? someEarlier(number - EPICS, draw).map((other) => other + EPICS) : [],
    parent: number > EPICS ? 1 + draw(EPICS) : undefined,
  }),
  // Each odd issue is a child of the one before it, and waits on a loose even one.
  'deep epics': (number) =>
    number % 2 === 1 && number > 1 ? { dependsOn: [number - 1], parent: number - 2 } : { dependsOn: [] },
} satisfies Record<string, Links>;

export type Shape = keyof typeof SHAPES;

export function tasksOf(shape: Shape, size: number): Task[] {
  const draw = draws(1);
  const linksOf: Links = SHAPES[shape];
  return Array.from({ length: size }, (_, index) => {
    const number = index + 1;
    const { dependsOn, parent, isDone = false } = linksOf(number, draw);
    const priority = pick(draw, ['high', 'medium', 'low']);
    const labels = [
      `component:${pick(draw, ['backend', 'frontend', 'database', 'api', 'testing'])}`,
      `priority:${priority}`,
      `effort:${pick(draw, ['small', 'medium', 'large'])}`,
      'status:ready',
    ];
    const body = bodyOf(draw, number, dependsOn, parent);
    return { number, title: titleOf(draw), body, isDone, priority, labels, dependsOn };
  });
}

const timeOf = (number: number): string =>
  new Date(Date.UTC(2025, 0, 1, 0, number)).toISOString().replace('.000', '');

/** As the command in the README writes it. */
export function ghListing(tasks: Task[]): object[] {
  return tasks.map(({ number, title, body, isDone, labels }) => ({
    assignees: [],
    body,
    createdAt: timeOf(number),
    labels: labels.map((name) => ({ id: `LA_${name}`, name, description: '', color: '1d76db' })),
    number,
    state: isDone ? 'CLOSED' : 'OPEN',
    stateReason: isDone ? 'COMPLETED' : '',
    title,
    url: `https://github.com/acme/shop/issues/${number}`,
  }));
}

/** With the fields that nobody reads, which are most of the file. */
export function restListing(tasks: Task[]): object[] {
  const api = 'https://api.github.com/repos/acme/shop';
  const links = (root: string, names: string): object =>
    Object.fromEntries(names.split(' ').map((name) => [`${name}_url`, `${root}/${name}`]));
  const user = {
    login: 'alice',
    id: 1,
    type: 'User',
    site_admin: false,
    ...links(
      'https://api.github.com/users/alice',
      'avatar html followers following gists starred subscriptions organizations repos events received_events',
    ),
  };
  return tasks.map(({ number, title, body, isDone, labels }) => ({
    url: `${api}/issues/${number}`,
    repository_url: api,
    ...links(`${api}/issues/${number}`, 'labels comments events timeline'),
    html_url: `https://github.com/acme/shop/issues/${number}`,
    id: 2_000_000_000 + number,
    node_id: `I_${number}`,
    number,
    title,
    user,
    labels: labels.map((name, id) => ({
      id,
      node_id: `LA_${name}`,
      url: `${api}/labels/${name}`,
      name,
      color: '1d76db',
      default: false,
      description: '',
    })),
    state: isDone ? 'closed' : 'open',
    locked: false,
    assignee: null,
    assignees: [],
    milestone: null,
    comments: 0,
    created_at: timeOf(number),
    updated_at: timeOf(number + 1),
    closed_at: isDone ? timeOf(number + 1) : null,
    author_association: 'MEMBER',
    type: null,
    sub_issues_summary: { total: 0, completed: 0, percent_completed: 0 },
    issue_dependencies_summary: { blocked_by: 0, total_blocked_by: 0, blocking: 0, total_blocking: 0 },
    body,
    reactions: { url: `${api}/issues/${number}/reactions`, total_count: 0, '+1': 0, '-1': 0, heart: 0 },
    state_reason: isDone ? 'completed' : null,
  }));
}
