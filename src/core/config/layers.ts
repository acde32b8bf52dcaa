/** Read from the checkout with git alone, so an organisation's file would count in some places and not in others. */
const OWN_SECTIONS = ['claims', 'worktrees', 'verify', 'notes'];

/** A repository's settings over its organisation's. Sections merge, and a list or a value replaces. */
export function overDefaults(defaults: unknown, own: unknown): unknown {
  const shared = Object.entries(defaults ?? {}).filter(([key]) => !OWN_SECTIONS.includes(key));
  return merge(Object.fromEntries(shared), own);
}

function merge(lower: unknown, upper: unknown): unknown {
  if (!isSection(lower) || !isSection(upper)) return upper ?? lower;
  const [below, above] = [new Map(Object.entries(lower)), new Map(Object.entries(upper))];
  const keys = new Set([...below.keys(), ...above.keys()]);
  return Object.fromEntries([...keys].map((key) => [key, merge(below.get(key), above.get(key))]));
}

function isSection(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
