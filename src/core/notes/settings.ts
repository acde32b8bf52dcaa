import { text } from '../../lib/settings/kinds.ts';
import { notInherited, setting } from '../../lib/settings/setting.ts';

/** Read as a path from the top of the repository, with no final slash. */
const folder = text(200)
  .transform((written) => written.split(/[\\/]/).filter((part) => part !== '' && part !== '.'))
  .refine(
    (parts) => parts.length > 0 && !parts.some((part) => /^(?:\.\.|\.git|~)$|[:*?\p{Cc}]/iu.test(part)),
    'must be a folder inside the repository, such as docs/notes.',
  )
  .transform((parts) => parts.join('/'));

export const NOTE_SETTINGS = notInherited({
  folder: setting('notes.folder', folder, {
    default: 'docs/notes',
    description: 'Where notes live.',
  }),
});
