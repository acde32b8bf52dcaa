import { oneOf, onOff } from '../../lib/settings/kinds.ts';
import { setting, type ValuesOf } from '../../lib/settings/setting.ts';

const whose = oneOf(['team', 'everyone']);

export const RECONCILE_SETTINGS = {
  enforcedIssues: setting('labels.enforce', oneOf(['new', 'changed']), {
    default: 'new',
    description:
      'Which issues must have every category: `new` ones, or also older ones once they have `changed`.',
  }),
  remindedAuthors: setting('labels.remind', whose, {
    default: 'team',
    description:
      'Which authors get a comment about missing labels: the `team`, who can set them, or `everyone`.',
  }),
  mirrorLinks: setting('relationships.mirror', onOff, {
    default: true,
    description: "Copy declared blockers and parents into GitHub's dependencies and sub-issues.",
    starter: true,
  }),
  closeSuperseded: setting('relationships.close_superseded', onOff, {
    default: true,
    description: 'Close an issue that another supersedes.',
    starter: true,
  }),
  trustedForms: setting('trust.forms', whose, {
    default: 'team',
    description:
      "Whose answers in an issue form set the priority and the status. Anybody else's are suggestions.",
  }),
};

export type ReconcileConfig = ValuesOf<typeof RECONCILE_SETTINGS>;
