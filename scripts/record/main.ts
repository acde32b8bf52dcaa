// Turns a bug report into a test: npm run record -- OWNER/NAME[#12] CASE-NAME
import { InputError, messageOf } from '../../src/lib/errors.ts';
import { record } from './record.ts';

const [target, name = ''] = process.argv.slice(2);
const folder = `test/recorded/${name}`;
try {
  if (!target || !/^\w[\w-]*$/.test(name))
    throw new InputError('Give a repository and a name: npm run record -- acme/shop#12 lost-blocker');
  await record(target, folder, process.env);
  console.log(
    `Recorded ${folder}. snapshot.yml has the repository's own text, so read it before you share it.`,
  );
  console.log(
    'Edit effects.yml or priorities.yml to say what should happen, then run: npx vitest run test/recorded',
  );
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
