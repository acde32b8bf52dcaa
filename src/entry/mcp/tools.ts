import * as z from 'zod';

/** One tool is one command, so both give the same answers. */
export interface Tool<Shape extends z.ZodRawShape = z.ZodRawShape> {
  description: string;
  input: Shape;
  isReadOnly?: boolean;
  call(input: z.infer<z.ZodObject<Shape>>): Call;
}

export interface Call {
  args: string[];
  /** Which of the server's own options the command takes. */
  takes: ('agent' | 'export')[];
  cwd?: string;
  stdin?: string;
  /** Turns what the command printed into the texts of the answer. */
  present?(printed: string): string[];
}

function tool<Shape extends z.ZodRawShape>(definition: Tool<Shape>): Tool {
  return definition as Tool;
}

/** With `=`, a value can never be read as another option. */
function option(name: string, value: string | number | undefined): string[] {
  return value === undefined ? [] : [`--${name}=${value}`];
}

const issue = z.number().int().min(1).max(999_999_999);
const path = z.string().optional().describe('The worktree from start');
const ownIssue = issue.optional().describe('Default: the one you hold');
const budget = z
  .number()
  .int()
  .min(1)
  .max(999_999_999)
  .optional()
  .describe('Tokens of context; default 4000');
const texts = z.array(z.string()).optional();
const claimInput = {
  issue: issue.optional().describe('Default: the best ready one'),
  files: z.array(z.string()).optional().describe('Globs to lock'),
  component: z.string().optional(),
};

function claimArguments({
  issue: number,
  files,
  component,
}: z.infer<z.ZodObject<typeof claimInput>>): string[] {
  return [
    ...(number ? [String(number)] : []),
    ...repeated('files', files),
    ...option('component', component),
  ];
}

function repeated(name: string, values: string[] = []): string[] {
  return values.flatMap((value) => option(name, value));
}

/** Markdown inside JSON is hard to read and costs more tokens, so the context follows as a text of its own. */
function presentStart(printed: string): string[] {
  const { context, context_file: _, title, ...started } = JSON.parse(printed);
  if (!context)
    return [
      JSON.stringify({ ...started, title }),
      'The context could not be built. The context tool says why.',
    ];
  // The title is left to the context, which marks a stranger's as untrusted.
  return [JSON.stringify(started), context];
}

export const TOOLS: Record<string, Tool> = {
  next: tool({
    description: 'Ready issues, best first, with reasons, and what is blocked. With issue: its dependencies.',
    input: {
      issue: issue.optional(),
      limit: z.number().int().min(1).max(100).optional(),
      component: z.string().optional(),
    },
    isReadOnly: true,
    call: ({ issue: number, limit = 5, component }) => ({
      args: number
        ? ['graph', String(number)]
        : ['prioritize', ...option('limit', limit), ...option('component', component)],
      takes: ['export'],
    }),
  }),
  start: tool({
    description:
      'Claim an issue and get a git worktree and context for it. Work and commit at the returned path, then call finish.',
    input: { ...claimInput, budget },
    call: (input) => ({
      args: ['start', '--json', ...claimArguments(input), ...option('budget', input.budget)],
      takes: ['agent', 'export'],
      present: presentStart,
    }),
  }),
  context: tool({
    description:
      "An issue's goal, blockers, last checkpoint, spec, notes and file outlines, within a budget.",
    input: { issue: ownIssue, budget, path },
    isReadOnly: true,
    call: (input) => ({
      args: ['context', ...(input.issue ? [String(input.issue)] : []), ...option('budget', input.budget)],
      takes: ['agent', 'export'],
      cwd: input.path,
    }),
  }),
  checkpoint: tool({
    description: 'Record where your work stands, for whoever takes over. Call it after each step.',
    input: {
      issue: ownIssue,
      path,
      step: z.string().describe('What is done'),
      next: z.string().optional(),
      decisions: texts.describe('New ones, with reasons'),
      blockers: texts,
      resolve: texts.describe('Words of blockers that are gone'),
      model: z.string().optional(),
      tokens: z.number().optional().describe('Since the last checkpoint'),
      cost: z.number().optional().describe('Dollars'),
    },
    call: (input) => ({
      args: [
        'checkpoint',
        ...(input.issue ? [String(input.issue)] : []),
        ...(['step', 'next', 'model', 'tokens', 'cost'] as const).flatMap((name) =>
          option(name, input[name]),
        ),
        ...repeated('decision', input.decisions),
        ...repeated('blocker', input.blockers),
        ...repeated('resolve', input.resolve),
      ],
      takes: ['agent', 'export'],
      cwd: input.path,
    }),
  }),
  claim: tool({
    description: 'Claim an issue without a worktree. On your own issue: renew the lease and lock more files.',
    input: claimInput,
    call: (input) => ({ args: ['claim', '--json', ...claimArguments(input)], takes: ['agent', 'export'] }),
  }),
  release: tool({
    description: 'Give your issue back unfinished.',
    input: { issue },
    call: (input) => ({ args: ['release', String(input.issue)], takes: ['agent', 'export'] }),
  }),
  status: tool({
    description: 'Who holds which issues and files, and which of those changed on the base.',
    input: {},
    isReadOnly: true,
    call: () => ({ args: ['status'], takes: ['export'] }),
  }),
  finish: tool({
    description:
      'Run the tests and the pull request check. If both pass, push and open or update the pull request; else say what to fix.',
    input: {
      path,
      title: z.string().optional(),
      body: z.string().optional().describe('Description, with any Verification Results'),
      evidence: z.string().optional().describe('What you ran against a real service, and saw'),
      draft: z.boolean().optional().describe('Push even if failing'),
    },
    call: ({ path: cwd, title, body, evidence, draft }) => ({
      args: [
        'finish',
        ...option('title', title),
        ...option('evidence', evidence),
        ...option('body', body ? '-' : undefined),
        ...(draft ? ['--draft'] : []),
      ],
      takes: ['agent'],
      cwd,
      stdin: body,
    }),
  }),
};
