import { configuration } from './configuration.ts';
import { contracts } from './contracts.ts';
import { dependencies } from './dependencies.ts';
import { evidence } from './evidence.ts';
import { hygiene } from './hygiene.ts';
import { link } from './link.ts';
import { mustHaves } from './must-haves.ts';
import { overlap } from './overlap.ts';

/** Every rule, in the order of the check's output. After adding one, run `npm run generate`. */
export const RULES = [link, dependencies, evidence, mustHaves, hygiene, overlap, contracts, configuration];
