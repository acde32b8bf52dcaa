import { fileURLToPath } from 'node:url';

const near = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Replaces a developer's git settings with ones that spare git its housekeeping. */
export const QUICK_GIT = { GIT_CONFIG_GLOBAL: near('gitconfig'), GIT_TEMPLATE_DIR: near('git-template') };
