import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Task } from './backlogs.ts';
import type { Command } from './processes.ts';

export const RIVAL = 'backlog.md@1.52';

/** Installs Backlog.md under `folder`, gives it the tasks, and returns its command for the ready ones. */
export function setUpRival(folder: string, tasks: Task[]): Command {
  const [tools, cwd] = [join(folder, 'tools'), join(folder, 'rival')];
  execFileSync('npm', ['install', '--prefix', tools, '--no-audit', '--no-fund', '--ignore-scripts', RIVAL]);
  const program = join(tools, 'node_modules/.bin/backlog');
  mkdirSync(cwd);
  execFileSync('git', ['init', '--quiet'], { cwd });
  const run = (...args: string[]): Buffer => execFileSync(program, args, { cwd, stdio: 'pipe' });
  run('init', 'shop', '--defaults', '--integration-mode', 'none');
  // Signalbox reads one file and no branches, so the rival is spared those too.
  for (const key of ['remoteOperations', 'checkActiveBranches']) run('config', 'set', key, 'false');
  for (const task of tasks) {
    const name = `task-${task.number} - ${task.title.replaceAll(' ', '-')}.md`;
    writeFileSync(join(cwd, 'backlog/tasks', name), taskFile(task));
  }
  return { program, args: ['task', 'list', '--ready'], cwd };
}

function taskFile({ number, title, body, isDone, priority, labels, dependsOn }: Task): string {
  return `---
id: TASK-${number}
title: ${title}
status: ${isDone ? 'Done' : 'To Do'}
assignee: []
created_date: '2025-01-01 00:00'
labels: ${JSON.stringify(labels)}
dependencies: ${JSON.stringify(dependsOn.map((other) => `TASK-${other}`))}
priority: ${priority}
---

## Description

<!-- SECTION:DESCRIPTION:BEGIN -->
${body}
<!-- SECTION:DESCRIPTION:END -->
`;
}
