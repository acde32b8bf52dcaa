export { fetchBase } from '../plumbing/base.ts';
export { listWorktrees, type Worktree } from '../plumbing/list-worktrees.ts';
