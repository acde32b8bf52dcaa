import { generateKeyPairSync } from 'node:crypto';
import type { Integration, Permissions } from './model.ts';

export const APP = {
  id: 4242,
  clientId: 'Iv1.fakesignalbox',
  slug: 'signalbox',
  login: 'signalbox[bot]',
  webhookSecret: 'fake-webhook-secret',
  permissions: {
    checks: 'write',
    contents: 'write',
    issues: 'write',
    merge_queues: 'read',
    metadata: 'read',
    pull_requests: 'write',
    statuses: 'read',
  } satisfies Permissions,
  events: [
    'check_run',
    'check_suite',
    'create',
    'delete',
    'issue_comment',
    'issue_dependencies',
    'issues',
    'label',
    'merge_group',
    'pull_request',
    'push',
    'repository',
    'status',
    'sub_issues',
  ],
};

export const ACTIONS_LOGIN = 'github-actions[bot]';

export const ACTIONS_APP: Integration = { id: 15368, slug: 'github-actions', login: ACTIONS_LOGIN };

export const CI_APP: Integration = { id: 5151, slug: 'ci', login: 'ci[bot]' };

let keys: { publicKey: string; privateKey: string } | undefined;

/** Made on first use and shared, because making an RSA key takes longer than most tests. */
export function appKeys() {
  keys ??= generateKeyPairSync('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs1', format: 'pem' },
  });
  return keys;
}
